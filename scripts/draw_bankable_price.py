from h2map.analyses.finance.drawing import draw_bankable_price
from h2map.workflow.job import job

with job(snakemake) as config:
    draw_bankable_price(config.maps, snakemake.input, snakemake.output)
