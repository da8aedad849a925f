from h2map.figures.maps import draw_maps
from h2map.results.store import Results
from h2map.workflow.job import job

with job(snakemake) as config:
    results = Results.read(snakemake.input.plants)
    draw_maps(results, snakemake.input.outlines, config.maps, snakemake.output)
