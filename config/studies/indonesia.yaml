# Bankable PV in Indonesia, with the assumptions of Langer et al. (2023),
# doi:10.1016/j.energy.2023.128555. The layers and the sites are not the paper's, so its figures
# are approached, not repeated.
#   ./run snakemake finance --cores 8 --configfile config/studies/indonesia.yaml
# You must supply a table, as docs/finance.md describes it:
#   data/indonesia-tariffs.csv   each province's low and high tariff and island group, and each
#                                group's demand
# and these files, in any vector format and CRS:
#   data/protected-areas.gpkg    conservation areas
#   data/volcanoes.gpkg          volcanoes
#   data/peat.gpkg               peatland
#   data/airports.gpkg           airports
#   data/harbours.gpkg           harbours
#   data/roads.gpkg              roads
#   data/grid.gpkg               power lines and substations
# The paper also scales its output to the Global Solar Atlas: see docs/bias.md.
format_version: 1
name: indonesia
countries: [IDN]
weather: # twenty years, as in the paper; which ones is h2map's choice
  years: [2001, 2002, 2003, 2004, 2005, 2006, 2007, 2008, 2009, 2010,
          2011, 2012, 2013, 2014, 2015, 2016, 2017, 2018, 2019, 2020]
land:
  preset: indonesia
  layers:
    protected: data/protected-areas.gpkg
    volcanoes: data/volcanoes.gpkg
    peat: data/peat.gpkg
    airports: data/airports.gpkg
    harbours: data/harbours.gpkg

# The socio-economic potential takes these, and pays for no road or line.
pv: { density_mw_per_km2: 60 }
costs: { pv: { capex: 963, opex: 23, lifetime: 20 } }
wacc: 0.095

potential:
  distances: { roads: data/roads.gpkg, grid: data/grid.gpkg }
  connection: { project_mw: 45 } # 0.75 km²: h2map's choice, between the paper's two sample sites

# The paper also tries risk premiums of up to 10 points, and tenors of 8 to 18 years.
financing:
  inflation: [0.015, 0.05]
  debt_share: [0.6, 0.8]
  debt_rate: [0.05, 0.10]
  equity_rate: [0.12, 0.138]
  tax_rate: 0.2
  depreciation_years: 16
  dscr: 1.3
  max_tenor_years: 15

finance:
  technologies: [pv]
  tariffs: data/indonesia-tariffs.csv
  ranges:
    capex: { value: [680, 1583] }
    opex: { value: [8, 32] }
    line: { value: [847, 3769] }
    road: { value: [134700, 439300] }
    project_mw: { value: [30, 60] } # at 40 to 80 MW/km²
    degradation: [0.005, 0.01]
    availability: [0.92, 0.98]
  # The paper sizes the largest loan over 20 years, and then tests its tenor.
  loan: largest
  sizing_years: 20
  thresholds: { min_irr: 0.125 }
