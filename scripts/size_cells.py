from h2map.analysis.cell_plants import region_pieces, size_pieces, whole_cells, write_cells
from h2map.analysis.geotiff import PLANT_BANDS, write_geotiff
from h2map.profiles.cells import CellStore
from h2map.results.assumptions import Assumptions
from h2map.results.store import Results
from h2map.tables.stored import read_parquet
from h2map.workflow.job import job

with job(snakemake) as config:
    given, made = snakemake.input, snakemake.output
    results, store = Results.read(given.plants), CellStore(given.cells)
    overlap, _ = read_parquet(given.overlap)
    cells = whole_cells(region_pieces(overlap, results.table))
    table = size_pieces(Assumptions.read(config), store, cells, snakemake.threads)
    write_cells(table, store.grid, made.stored)
    results.publish(table, made.table)
    write_geotiff(table, store.grid, PLANT_BANDS, results, made.raster)
