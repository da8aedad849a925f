"""The job that sizes a plant for each weather cell."""

from functools import partial

import pandas as pd

from h2map.analyses.cells.cell_plants import (
    country_cells,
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
    """Publish a plant for each cell, and for each country's part of it, which the map shows.

    A cell on a border is so sized once for each side, and once more as a whole.
    """
    results, store = Results.read(given.plants), CellStore(given.cells)
    overlap, _ = read_parquet(given.overlap)
    pieces = region_pieces(overlap, results.table)
    sides, whole = country_cells(pieces), whole_cells(pieces)
    on_border = sides["cell"][sides["cell"].duplicated()]
    cells = pd.concat([sides, whole[whole["cell"].isin(on_border)]], ignore_index=True)
    rows = all_rows(partial(piece_rows, Assumptions.read(config), store, cells))
    if rows is None:
        return
    sized = pieces_table(store, cells, rows)
    by_country = sized.iloc[: len(sides)]
    by_cell = sized.drop_duplicates("cell", keep="last").sort_values("cell", ignore_index=True)
    write_cells(by_country, store.grid, made.stored)
    results.publish(by_country, made.by_country)
    results.publish(by_cell, made.table)
    write_geotiff(by_cell, store.grid, plant_bands(results.made), results, made.raster)
