from h2map.workflow.job import job
from h2map.workflow.sites import write_sites

with job(snakemake) as config:
    write_sites(config, snakemake.input, snakemake.output)
