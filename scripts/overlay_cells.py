from h2map.profiles.overlap import overlaps
from h2map.regions.store import read_regions
from h2map.tables.stored import write_parquet
from h2map.workflow.job import job
from h2map.workflow.weather import weather_grid

with job(snakemake) as config:
    regions, _ = read_regions(snakemake.input.regions)
    bounds = regions.total_bounds.tolist()
    overlap = overlaps(regions, weather_grid(config, bounds))
    write_parquet(overlap, snakemake.output[0], {"bounds": bounds})
