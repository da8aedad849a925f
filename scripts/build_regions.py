from h2map.regions.build import build_regions
from h2map.regions.shapes import outlines
from h2map.regions.store import write_regions
from h2map.workflow.job import job

with job(snakemake) as config:
    regions, source = build_regions(config.regions, config.chosen_countries, config.downloads)
    write_regions(regions, source, snakemake.output.regions)
    write_regions(outlines(regions), source, snakemake.output.outlines)
