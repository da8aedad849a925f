# Four scenarios to add to any config:
#   ./run snakemake --cores 8 --configfile config/example.yaml config/scenarios.yaml
# Their numbers are h2map's own illustrations, not forecasts.
scenarios:
  one-wacc: # the weather alone, without the differences in country risk
    wacc: 0.07
  cheap-battery:
    costs: { battery: { capex: 100, opex: 2.5 } }
  cavern-storage: # as if every region had salt for caverns, which few have
    costs: { storage: { capex: 2, opex: 0.04 } }
  flat-demand:
    demand: flat
