from h2map.results.assumptions import Assumptions
from h2map.results.store import Results
from h2map.results.years import size_years
from h2map.workflow.job import job

with job(snakemake) as config:
    table = size_years(Assumptions.read(config), snakemake.input.profiles, snakemake.threads)
    Results.read(snakemake.input.plants).publish(table, snakemake.output[0])
