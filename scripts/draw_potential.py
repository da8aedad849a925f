from h2map.analyses.potential.drawing import draw_potential
from h2map.workflow.job import job

with job(snakemake) as config:
    draw_potential(config.maps, snakemake.input, snakemake.output)
