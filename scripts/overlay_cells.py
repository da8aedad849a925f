from dataclasses import asdict

from h2map.profiles.overlap import overlaps
from h2map.regions.store import read_regions
from h2map.tables.stored import write_parquet
from h2map.workflow.job import job
from h2map.workflow.weather import weather_grid

with job(snakemake) as config:
    regions, _ = read_regions(snakemake.input.regions)
    bounds = regions.total_bounds.tolist()
    grid = weather_grid(config, bounds)
    notes = {"bounds": bounds, "grid": asdict(grid)}
    write_parquet(overlaps(regions, grid), snakemake.output[0], notes)
