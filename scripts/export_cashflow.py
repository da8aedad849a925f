from h2map.analyses.finance.jobs import write_cashflow
from h2map.analyses.finance.settings import FinanceConfig
from h2map.workflow.job import job

with job(snakemake, FinanceConfig) as config:
    write_cashflow(config, snakemake.input, snakemake.wildcards.site, snakemake.output[0])
