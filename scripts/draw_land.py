from h2map.analyses.potential.land_map import land_map
from h2map.figures.basemap import Basemap
from h2map.results.store import Results
from h2map.tables.stored import read_parquet
from h2map.workflow.job import job

with job(snakemake) as config:
    results, basemap = Results.read(snakemake.input.plants), Basemap.read(snakemake.input.outlines)
    pieces, notes = read_parquet(snakemake.input.available)
    page = land_map(results, pieces, notes, basemap, config.maps)
    page.save(snakemake.output[0], config.maps.dpi)
