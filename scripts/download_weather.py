from h2map.regions.store import read_regions
from h2map.workflow.job import job
from h2map.workflow.weather import download_weather

with job(snakemake) as config:
    download_weather(config, read_regions(snakemake.input.regions)[0])
