from h2map.analysis.cell_plants import read_cells
from h2map.figures.bankable_map import Setting, bankable_map
from h2map.figures.basemap import Basemap
from h2map.figures.finance_charts import policy_chart, risk_chart, sensitivity_chart
from h2map.results.store import Results
from h2map.tables.stored import read_parquet
from h2map.workflow.job import job

with job(snakemake) as config:
    given, made, dpi = snakemake.input, snakemake.output, config.maps.dpi
    (sites, notes), (_, grid) = read_parquet(given.sites), read_cells(given.grid)
    setting = Setting(Results.read(given.plants), notes, config.maps)
    bankable_map(setting, sites, grid, Basemap.read(given.outlines)).save(made.bankable, dpi)
    charts = {"policies": policy_chart, "sensitivity": sensitivity_chart, "risk": risk_chart}
    for name, chart in charts.items():
        chart(setting, read_parquet(given[name])[0]).save(made[name], dpi)
