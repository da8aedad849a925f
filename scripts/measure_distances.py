from h2map.analyses.cells.cell_plants import read_cells
from h2map.analyses.potential.distances import measure_distances
from h2map.analyses.potential.settings import PotentialConfig
from h2map.regions.store import read_regions
from h2map.tables.stored import write_parquet
from h2map.workflow.job import job

with job(snakemake, PotentialConfig) as config:
    regions, _ = read_regions(snakemake.input.regions)
    overlap, grid = read_cells(snakemake.input.overlap)
    points, warnings = measure_distances(regions, overlap, grid, config.potential.distances)
    write_parquet(points, snakemake.output[0], {"warnings": warnings})
