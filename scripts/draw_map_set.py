from h2map.figures.map_set import draw_map_set
from h2map.results.store import Results
from h2map.workflow.job import job

with job(snakemake) as config:
    results, outlines = Results.read(snakemake.input.plants), snakemake.input.outlines
    draw_map_set(results, outlines, config.maps, snakemake.output[0], snakemake.threads)
