# The cost over the years, as scenarios to add to any config. They give the chart cost_years.png:
#   ./run snakemake --cores 8 --configfile config/example.yaml config/cost-years.yaml
# The base scenario has the costs of 2030. For a more costly electrolyser, write middle-2040 or high-2040.
scenarios:
  "2025": { costs: 2025 }
  "2040": { costs: 2040 }
  "2050": { costs: 2050 }
