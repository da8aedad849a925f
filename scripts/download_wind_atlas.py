from h2map.tables.stored import read_parquet
from h2map.workflow.bias import download_wind_atlas
from h2map.workflow.job import job

with job(snakemake) as config:
    regions, _ = read_parquet(snakemake.input.regions, ["country"])
    download_wind_atlas(config, regions["country"])
