from h2map.workflow.finance import write_cashflow
from h2map.workflow.job import job

with job(snakemake) as config:
    write_cashflow(config, snakemake.input, snakemake.wildcards.site, snakemake.output[0])
