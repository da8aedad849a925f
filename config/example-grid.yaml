# The offline example with a geothermal source and a link to the grid, for Brunei's four districts.
# The weather is made up, and so are the geothermal source and the price. Its figures mean nothing.
format_version: 1
name: example-grid
countries: [BRN]
regions: { source: natural-earth }
weather: { source: synthetic, resolution_deg: 0.6 }
generators:
  geothermal: { profile: 0.9, max_mw: 3 }
grid: { price_usd_per_mwh: 70, kg_co2_per_mwh: 893, max_kg_co2_per_kg: 3.38 }
costs:
  geothermal: { capex: 4000, opex: 100, lifetime: 30 }
uncertainty: { draws: 30 }
