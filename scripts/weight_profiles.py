from h2map.profiles.aggregate import regional_sites
from h2map.profiles.cells import CellStore
from h2map.profiles.store import write_profiles
from h2map.regions.store import read_regions
from h2map.tables.stored import read_parquet
from h2map.workflow.job import job

with job(snakemake) as config:
    regions, _ = read_regions(snakemake.input.regions)
    overlap, notes = read_parquet(snakemake.input.overlap)
    cells, coverage = CellStore(snakemake.input.cells), config.weather.min_coverage
    sites = regional_sites(regions, overlap, cells, config.pv, config.wind, coverage)
    write_profiles(sites, cells.origin.with_land(notes), snakemake.output[0])
