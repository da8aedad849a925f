from functools import partial

from h2map.profiles.store import ProfileStore
from h2map.results.scenario import scenario_results
from h2map.results.sizing import size_regions
from h2map.results.weather_part import weather_assumptions
from h2map.workflow.batches import all_rows
from h2map.workflow.job import job

with job(snakemake) as config:
    given, made = snakemake.input, snakemake.output
    assumptions = weather_assumptions(config, ProfileStore(given.profiles).countries.values())
    rows = all_rows(snakemake, partial(size_regions, assumptions, given.profiles))
    if rows is not None:
        results = scenario_results(assumptions, given.regions, given.profiles, rows)
        results.write(made.plants)
        results.publish(results.table, made.table)
