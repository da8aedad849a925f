from functools import partial

from h2map.analyses.whatif.plants import gather, over_costs
from h2map.analyses.whatif.target import CASES
from h2map.profiles.store import ProfileStore
from h2map.results.alternatives import find_for_regions, without_rates
from h2map.workflow.batches import all_rows
from h2map.workflow.job import job

with job(snakemake) as config:
    assumptions = without_rates(config)
    given = (assumptions, snakemake.params.offsets, snakemake.input.profiles)
    rows = all_rows(snakemake, partial(find_for_regions, over_costs, CASES, *given))
    if rows is not None:
        weather = ProfileStore(snakemake.input.profiles).origin.label
        gather(rows, assumptions.costs, weather).write(snakemake.output[0])
