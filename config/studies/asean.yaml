# Supply curves of PV and wind in ten countries, with the assumptions of NREL (2019, revised 2020),
# "Exploring Renewable Energy Opportunities in Select Southeast Asian Countries". The weather and
# the land layers are not the report's, so its figures are approached, not repeated.
#   ./run snakemake potential --cores 8 --configfile config/studies/asean.yaml
# Land cover and elevation are downloaded. You must supply, in any vector format and CRS:
#   data/protected-areas.gpkg    protected areas, such as those of protectedplanet.net
format_version: 1
name: asean
land: { preset: moderate, layers: { protected: data/protected-areas.gpkg } }
pv: { density_mw_per_km2: 36 }
wind: { density_mw_per_km2: 3, hub_height_m: 100 }

# The report has no hydrogen. Its plants take the report's costs of PV and wind, with h2map's usual
# costs for the other parts and its usual discount rates.
costs: config/studies/asean-costs.csv
wacc: config/wacc/damodaran-2024.csv

potential:
  lcoe: { method: nrel, table: config/studies/asean-finance.csv }
  pv: { min_capacity_factor: 0.10 }
  wind: { min_capacity_factor: 0.15 }

scenarios:
  low-capex:
    costs: { pv: { capex: 1000 }, wind: { capex: 1500 } }
  om: # PV's is capped at 10. Every country's for wind is below 60, so here it is set to 60.
    costs:
      pv:
        opex: { BRN: 10, IDN: 10, KHM: 10, LAO: 10, PHL: 10, SGP: 10, THA: 10, VNM: 10 }
      wind: { opex: 60 }
  high-debt:
    financing: { debt_share: 0.95 }
  macrs:
    potential: { lcoe: { depreciation: macrs } }
  # h2map reads the report's discount rates as nominal and after tax.
  discount-6:
    potential: { lcoe: { nominal_wacc: 0.06 } }
  discount-8:
    potential: { lcoe: { nominal_wacc: 0.08 } }
  discount-10:
    potential: { lcoe: { nominal_wacc: 0.10 } }
  discount-12:
    potential: { lcoe: { nominal_wacc: 0.12 } }
  relaxed:
    land: relaxed
  restricted:
    land: restricted
  urban: # PV only
    land: { preset: urban, layers: { protected: null } }
  # near-grid: # with power lines of your own
  #   potential: { distances: { grid: data/power-lines.gpkg }, connection: { max_grid_km: 20 } }
