from h2map.regions.sources import download_boundaries
from h2map.workflow.job import job

with job(snakemake) as config:
    download_boundaries(config.regions, config.chosen_countries, config.downloads)
