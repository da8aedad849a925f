"""The jobs that size a plant for each weather cell, or for each region's part of one."""

from h2map.analysis.cell_plants import (
    read_cells,
    region_pieces,
    size_pieces,
    whole_cells,
    write_cells,
)
from h2map.analysis.geotiff import PLANT_BANDS, write_geotiff
from h2map.config.schema import Config
from h2map.potential.hydrogen import hydrogen_supply
from h2map.profiles.cells import CellStore
from h2map.results.assumptions import Assumptions
from h2map.results.store import Results
from h2map.tables.stored import read_parquet
from h2map.workflow.job import RuleFiles


def write_cell_plants(config: Config, given: RuleFiles, made: RuleFiles, workers: int) -> None:
    """Store a plant for each cell, and publish them as a table and a raster."""
    results, store = Results.read(given.plants), CellStore(given.cells)
    overlap, _ = read_parquet(given.overlap)
    cells = whole_cells(region_pieces(overlap, results.table))
    table = size_pieces(Assumptions.read(config), store, cells, workers)
    write_cells(table, store.grid, made.stored)
    results.publish(table, made.table)
    write_geotiff(table, store.grid, PLANT_BANDS, results, made.raster)


def write_piece_plants(config: Config, given: RuleFiles, path: str, workers: int) -> None:
    """Store a plant for each region's part of each cell."""
    regions, _ = read_parquet(given.regions, ["region", "name", "country"])
    available, _ = read_parquet(given.available)
    assumptions, store = Assumptions.read(config), CellStore(given.cells)
    countries = dict(zip(regions["region"], regions["country"], strict=True))
    assumptions.require(countries.values(), countries)
    plants = size_pieces(assumptions, store, region_pieces(available, regions), workers)
    write_cells(plants, store.grid, path)


def write_hydrogen_supply(config: Config, given: RuleFiles, made: RuleFiles) -> None:
    """Store and publish what the pieces' plants give once they fill their land."""
    (plants, grid), (available, _) = read_cells(given.pieces), read_parquet(given.available)
    densities = config.pv.density_mw_per_km2, config.wind.density_mw_per_km2
    supply = hydrogen_supply(plants, available, *densities)
    write_cells(supply, grid, made.stored)
    Results.read(given.plants).publish(supply, made.table)
