from functools import partial

import pandas as pd

from h2map.analyses.uncertainty.settings import UncertaintyConfig
from h2map.analyses.uncertainty.uncertainty import describe_ranges, draw, uncertainty_rows
from h2map.results.assumptions import Assumptions
from h2map.results.store import Results
from h2map.tables.stored import write_parquet
from h2map.workflow.batches import all_rows
from h2map.workflow.job import job

with job(snakemake, UncertaintyConfig) as config:
    assumptions = Assumptions.read(config)
    draws = draw(config.uncertainty, assumptions.costs.parts)
    ranges = describe_ranges(config.uncertainty, assumptions.costs.parts)
    size = partial(uncertainty_rows, assumptions, snakemake.input.profiles, draws)
    rows = all_rows(snakemake, size)
    if rows is not None:
        table = pd.DataFrame(rows)
        write_parquet(table, snakemake.output.stored, {"ranges": ranges})
        results = Results.read(snakemake.input.plants)
        results.publish(table, snakemake.output.table)
        results.publish(draws.to_frame(), snakemake.output.draws)
