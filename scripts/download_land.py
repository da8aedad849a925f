from h2map.land.copernicus import download_layers
from h2map.regions.store import read_regions
from h2map.workflow.job import job

with job(snakemake) as config:
    regions, _ = read_regions(snakemake.input.regions)
    download_layers(config.land, regions.geometry.to_numpy(), config.downloads)
