from functools import partial

from h2map.results.assumptions import Assumptions
from h2map.results.countries import summarise_countries
from h2map.results.scenario import scenario_results
from h2map.results.sizing import size_regions
from h2map.workflow.batches import all_rows
from h2map.workflow.job import job

with job(snakemake) as config:
    given, made = snakemake.input, snakemake.output
    assumptions = Assumptions.read(config)
    rows = all_rows(snakemake, partial(size_regions, assumptions, given.profiles))
    if rows is not None:
        results = scenario_results(assumptions, given.regions, given.profiles, rows)
        results.write(made.plants)
        results.publish(results.table, made.regions)
        results.publish(summarise_countries(results.table), made.countries)
