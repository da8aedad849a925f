# Supply curves with roads and grid connection, with the assumptions of NREL's study of South Asia.
# The weather and the layers are not the study's, so its figures are approached, not repeated.
#   ./run snakemake potential --cores 8 --configfile config/studies/south-asia.yaml
# Land cover and elevation are downloaded. You must supply, in any vector format and CRS:
#   data/protected-areas.gpkg    protected areas, such as those of protectedplanet.net
#   data/roads.gpkg              roads
#   data/grid.gpkg               power lines and substations
format_version: 1
name: south-asia
countries: [BGD, BTN, IND, LKA, NPL]
land: { preset: south-asia, layers: { protected: data/protected-areas.gpkg } }
pv: { density_mw_per_km2: 32, orientation: latitude, correction_factor: 0.86 }
wind: { density_mw_per_km2: 3, turbine: by-class, hub_height_m: 80, correction_factor: 0.85 }
costs: config/studies/south-asia-costs.csv

# For hydrogen only, which the study does not have. This is h2map's choice, not a source's: over
# 30 years it gives about the study's fixed charge rate. Replace it with your own rates.
wacc: 0.035

potential:
  lcoe: { method: fixed-charge, fixed_charge_rate: 0.0545 }
  distances: { roads: data/roads.gpkg, grid: data/grid.gpkg }
  connection:
    road_usd_per_km: 407000
    project_mw: { pv: 182.4, wind: 17.1 } # the study's sites of 5.7 km²
    line_usd_per_mw_km: 450
    substations_usd_per_mw: 35000 # two at 17,500, read as an investment per MW
  bands_usd_per_mwh: [25, 30, 35, 40, 50, 60, 80, 100, 150]
