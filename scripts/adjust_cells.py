from h2map.profiles.means import read_means
from h2map.regions.store import read_regions
from h2map.tables.stored import read_notes
from h2map.weather.source import WeatherGrid
from h2map.workflow.bias import adjust_cells
from h2map.workflow.job import job

with job(snakemake) as config:
    regions, _ = read_regions(snakemake.input.regions)
    grid = WeatherGrid(**read_notes(snakemake.input.overlap)["grid"])
    means = read_means(snakemake.input.means)
    adjust_cells(config, regions, grid, means).write(snakemake.output[0])
