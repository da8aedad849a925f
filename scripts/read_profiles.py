from h2map.profiles.folder import store_folder
from h2map.workflow.job import job

with job(snakemake) as config:
    land = next(iter(snakemake.input.land), None)
    store_folder(config.profiles, snakemake.input.regions, land, snakemake.output[0])
