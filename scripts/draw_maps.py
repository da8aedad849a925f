from h2map.figures.maps import draw_maps
from h2map.results.store import Results
from h2map.workflow.job import job

with job(snakemake):
    draw_maps(Results.read(snakemake.input.plants), snakemake.input.outlines, snakemake.output)
