from h2map.figures.clock import at_charted_region
from h2map.results.store import Results
from h2map.workflow.drawing import draw_charts
from h2map.workflow.job import job

with job(snakemake) as config:
    given = snakemake.input
    maps = at_charted_region(config.maps, Results.read(given.plants), given.outlines)
    draw_charts(maps, given, snakemake.output)
