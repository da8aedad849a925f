from h2map.analyses.potential.jobs import write_hydrogen_supply
from h2map.workflow.job import job

with job(snakemake):
    write_hydrogen_supply(snakemake.input, snakemake.output)
