from h2map.figures.basemap import Basemap
from h2map.figures.maps import weather_map
from h2map.results.store import Results
from h2map.workflow.job import job

with job(snakemake) as config:
    results, basemap = Results.read(snakemake.input.plants), Basemap.read(snakemake.input.outlines)
    weather_map(results, basemap, config.maps).save(snakemake.output[0], config.maps.dpi)
