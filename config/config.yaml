# The Southeast Asia study. To change keys, put only those in a file of your own and run
#   h2map run --configfile my.yaml     (in the checkout: ./run h2map run ...)
# docs/configuration.md lists every key. Paths start from the folder that you run in.
format_version: 1

# Outputs go to results/<name>/<scenario>/.
name: southeast-asia

# Such as [IDN, THA]. Empty means the ten of Southeast Asia, or all in your own regions file.
countries:

regions:
  source: gadm # or geoboundaries, natural-earth, or a file with id, name and country

weather:
  source: cds # or open, synthetic, or your own ERA5 file, glob or folder
  years: # such as [2018, 2019]. Empty means 2019, or all that your own files hold

# A folder of <region id>.csv with time, pv and wind. It replaces the weather.
profiles:

# A CSV or Excel table of rates, or one rate such as 0.07.
wacc: config/wacc/damodaran-2024.csv

costs:
  table: config/costs.csv
  # battery: {capex: 150} # overrides the table, in the table's units

# Demand is `mw` of hydrogen for on_days, then none for off_days. Or write `flat`, or a file.
demand: { mw: 5, on_days: 84, off_days: 7 }

solver:
  method: auto # or cuts, banded or lp

# Each holds overrides of the keys above. `base` always runs.
scenarios:
  # cheap-battery: {costs: {battery: {capex: 100}}}
