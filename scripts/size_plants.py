from h2map.results.assumptions import Assumptions
from h2map.results.countries import summarise_countries
from h2map.results.scenario import solve_scenario
from h2map.workflow.job import job

with job(snakemake) as config:
    given, made = snakemake.input, snakemake.output
    assumptions = Assumptions.read(config)
    results = solve_scenario(assumptions, given.regions, given.profiles, snakemake.threads)
    results.write(made.plants)
    results.publish(results.table, made.regions)
    results.publish(summarise_countries(results.table), made.countries)
