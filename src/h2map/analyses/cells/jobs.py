"""The job that sizes a plant for each weather cell."""

from functools import partial

from h2map.analyses.cells.cell_plants import (
    piece_rows,
    pieces_table,
    region_pieces,
    whole_cells,
    write_cells,
)
from h2map.analyses.cells.geotiff import plant_bands, write_geotiff
from h2map.config.schema import Config
from h2map.profiles.cells import CellStore
from h2map.results.assumptions import Assumptions
from h2map.results.store import Results
from h2map.tables.stored import read_parquet
from h2map.workflow.batches import AllRows
from h2map.workflow.job import RuleFiles


def write_cell_plants(config: Config, given: RuleFiles, made: RuleFiles, all_rows: AllRows) -> None:
    """Store a plant for each cell, and publish them as a table and a raster."""
    results, store = Results.read(given.plants), CellStore(given.cells)
    overlap, _ = read_parquet(given.overlap)
    cells = whole_cells(region_pieces(overlap, results.table))
    rows = all_rows(partial(piece_rows, Assumptions.read(config), store, cells))
    if rows is None:
        return
    table = pieces_table(store, cells, rows)
    write_cells(table, store.grid, made.stored)
    results.publish(table, made.table)
    write_geotiff(table, store.grid, plant_bands(results.made), results, made.raster)
