from functools import partial

from h2map.analyses.potential.jobs import write_piece_plants
from h2map.workflow.batches import all_rows
from h2map.workflow.job import job

with job(snakemake) as config:
    write_piece_plants(config, snakemake.input, snakemake.output[0], partial(all_rows, snakemake))
