from functools import partial

from h2map.analyses.uncertainty.sensitivity import sensitivity_rows, with_changes
from h2map.analyses.uncertainty.settings import UncertaintyConfig
from h2map.results.assumptions import Assumptions
from h2map.results.store import Results
from h2map.tables.stored import write_parquet
from h2map.workflow.batches import all_rows
from h2map.workflow.job import job

with job(snakemake, UncertaintyConfig) as config:
    assumptions, profiles = Assumptions.read(config), snakemake.input.profiles
    rows = all_rows(snakemake, partial(sensitivity_rows, assumptions, profiles, config.sensitivity))
    if rows is not None:
        table = with_changes(rows)
        write_parquet(table, snakemake.output.stored, {})
        Results.read(snakemake.input.plants).publish(table, snakemake.output.table)
