# The offline example: real provinces, and weather that is made up. Its figures mean nothing.
format_version: 1
name: example
regions: { source: natural-earth }
weather: { source: synthetic, resolution_deg: 0.6 }
