from h2map.analyses.potential.jobs import write_plots
from h2map.analyses.potential.settings import PotentialConfig
from h2map.workflow.job import job

with job(snakemake, PotentialConfig) as config:
    write_plots(config, snakemake.input, snakemake.output)
