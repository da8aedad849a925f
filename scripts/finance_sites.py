from h2map.workflow.finance import write_tables
from h2map.workflow.job import job

with job(snakemake) as config:
    write_tables(config, snakemake.input, snakemake.output, snakemake.threads)
