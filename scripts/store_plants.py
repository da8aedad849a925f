from functools import partial

from h2map.results.alternatives import USUAL_PLANTS, along_wacc, find_for_regions, without_rates
from h2map.results.stored_plants import StoredPlants
from h2map.workflow.batches import all_rows
from h2map.workflow.job import job

with job(snakemake) as config:
    assumptions = without_rates(config)
    given = (assumptions, snakemake.params.offsets, snakemake.input.profiles)
    rows = all_rows(snakemake, partial(find_for_regions, along_wacc, USUAL_PLANTS, *given))
    if rows is not None:
        StoredPlants.gather(rows, assumptions.costs).write(snakemake.output[0])
