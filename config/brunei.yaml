# A first real result with no account: Brunei's four districts, with ERA5 for 2019.
# It downloads at most 81 MB from the open store, and needs Python 3.12 or 3.13.
# The boundaries come with h2map and are in the public domain, so you may share the results.
format_version: 1
name: brunei
countries: [BRN]
regions: { source: natural-earth }
weather: { source: open, years: [2019] }
