from functools import partial

from h2map.analyses.cells.jobs import write_cell_plants
from h2map.workflow.batches import all_rows
from h2map.workflow.job import job

with job(snakemake) as config:
    write_cell_plants(config, snakemake.input, snakemake.output, partial(all_rows, snakemake))
