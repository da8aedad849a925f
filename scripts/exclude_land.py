from h2map.land.available import find_available
from h2map.regions.store import read_regions
from h2map.tables.stored import read_parquet, write_parquet
from h2map.weather.source import WeatherGrid
from h2map.workflow.job import job

with job(snakemake) as config:
    regions, _ = read_regions(snakemake.input.regions)
    overlap, notes = read_parquet(snakemake.input.overlap)
    grid = WeatherGrid(**notes["grid"])
    land = find_available(config.land, regions, overlap, grid, config.downloads, snakemake.threads)
    write_parquet(land.pieces, snakemake.output.available, notes | land.notes)
    write_parquet(land.removed, snakemake.output.removed, land.notes)
