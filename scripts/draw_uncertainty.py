from h2map.analyses.uncertainty.percentile_map import uncertainty_map
from h2map.figures.basemap import Basemap
from h2map.results.store import Results
from h2map.tables.stored import read_parquet
from h2map.workflow.job import job

with job(snakemake) as config:
    results, basemap = Results.read(snakemake.input.plants), Basemap.read(snakemake.input.outlines)
    table, notes = read_parquet(snakemake.input.table)
    page = uncertainty_map(results, table, basemap, notes["ranges"], config.maps)
    page.save(snakemake.output[0], config.maps.dpi)
