from h2map.workflow.drawing import draw_charts
from h2map.workflow.job import job

with job(snakemake) as config:
    draw_charts(config.maps, snakemake.input, snakemake.output)
