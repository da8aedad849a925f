# The offline example for the target `delivery`: ammonia by ship, and hydrogen gas by pipeline.
#   ./run snakemake delivery --cores 4 --configfile config/example-delivery.yaml
# The weather is made up, so its figures mean nothing.
format_version: 1
name: example-delivery
regions: { source: natural-earth }
weather: { source: synthetic, resolution_deg: 1.2 }
product: ammonia
scenarios:
  pipeline: { product: hydrogen }
