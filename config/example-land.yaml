# The offline example with land exclusion. Its weather and its layers are made up, so its figures
# mean nothing.
format_version: 1
name: example-land
regions: { source: natural-earth }
weather: { source: synthetic, resolution_deg: 0.6 }
land: { preset: moderate, source: synthetic, resolution_m: 1000 }
