from h2map.figures.cost_years import draw_cost_years
from h2map.results.store import Results
from h2map.workflow.job import job

with job(snakemake) as config:
    scenarios = zip(snakemake.params.sets, map(Results.read, snakemake.input), strict=True)
    draw_cost_years(dict(scenarios), config.maps, snakemake.output[0])
