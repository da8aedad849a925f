from h2map.analyses.finance.drawing import draw_finance
from h2map.workflow.job import job

with job(snakemake) as config:
    draw_finance(config.maps, snakemake.input, snakemake.output)
