from h2map.workflow.drawing import draw_offtake
from h2map.workflow.job import job

with job(snakemake) as config:
    draw_offtake(config.maps, snakemake.input, snakemake.output)
