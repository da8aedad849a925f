from h2map.analyses.finance.jobs import write_tables
from h2map.analyses.finance.settings import FinanceConfig
from h2map.workflow.job import job

with job(snakemake, FinanceConfig) as config:
    write_tables(config, snakemake.input, snakemake.output, snakemake.threads)
