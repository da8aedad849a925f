from functools import partial

from h2map.results.assumptions import Assumptions
from h2map.results.store import Results
from h2map.results.years import year_rows, years_table
from h2map.workflow.batches import all_rows
from h2map.workflow.job import job

with job(snakemake) as config:
    assumptions = Assumptions.read(config)
    rows = all_rows(snakemake, partial(year_rows, assumptions, snakemake.input.profiles))
    if rows is not None:
        Results.read(snakemake.input.plants).publish(years_table(rows), snakemake.output[0])
