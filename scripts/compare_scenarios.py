from h2map.analysis.comparison import compare
from h2map.figures.basemap import Basemap
from h2map.figures.maps import change_map, series_map
from h2map.results.store import Results
from h2map.tables.stored import write_csv
from h2map.workflow.job import job

with job(snakemake) as config:
    names, made, maps = snakemake.params.scenarios, snakemake.output, config.maps
    scenarios = dict(zip(names, map(Results.read, snakemake.input.plants), strict=True))
    basemaps = list(map(Basemap.read, snakemake.input.outlines))
    write_csv(compare(scenarios), made.table)
    series_map(scenarios, basemaps, maps).save(made.series, maps.dpi)
    for name, basemap, path in zip(names[1:], basemaps[1:], made.changes, strict=True):
        change_map(name, scenarios[name], scenarios["base"], basemap, maps).save(path, maps.dpi)
