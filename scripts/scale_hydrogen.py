from h2map.analyses.potential.jobs import write_hydrogen_supply
from h2map.workflow.job import job

with job(snakemake) as config:
    write_hydrogen_supply(config, snakemake.input, snakemake.output)
