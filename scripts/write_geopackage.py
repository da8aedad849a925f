from h2map.regions.store import read_regions
from h2map.report.geopackage import write_geopackage
from h2map.results.store import Results
from h2map.workflow.job import job

with job(snakemake):
    regions, boundaries = read_regions(snakemake.input.regions)
    write_geopackage(Results.read(snakemake.input.plants), regions, boundaries, snakemake.output[0])
