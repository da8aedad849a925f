"""The jobs that price a scenario's plots, and fill its land with hydrogen plants."""

import logging
from dataclasses import asdict
from functools import partial

from h2map.analyses.cells.cell_plants import (
    piece_places,
    piece_rows,
    read_cells,
    region_pieces,
    write_cells,
)
from h2map.analyses.potential.captions import caption_phrases
from h2map.analyses.potential.hydrogen import hydrogen_supply, piece_supply, steps_table
from h2map.analyses.potential.plots import find_plots
from h2map.analyses.potential.settings import PotentialConfig
from h2map.analyses.potential.supply import beyond_weather_km2, sum_bands, summarise
from h2map.analyses.potential.target import land_assumptions
from h2map.config.schema import Config
from h2map.profiles.cells import CellStore
from h2map.results.assumptions import Assumptions
from h2map.results.store import Results
from h2map.tables.stored import read_parquet, write_parquet
from h2map.workflow.batches import AllRows
from h2map.workflow.job import RuleFiles

logger = logging.getLogger(__name__)


def write_plots(config: PotentialConfig, given: RuleFiles, made: RuleFiles) -> None:
    """Store the plots and their summary, and publish both with the bands of LCOE."""
    results, store = Results.read(given.plants), CellStore(given.cells)
    assumptions = Assumptions.read(config)
    regions, _ = read_parquet(given.regions, ["region", "name", "country", "area_km2"])
    available, land = read_parquet(given.available)
    points, notes = read_parquet(given.distances[0]) if given.distances else (None, {})
    warnings = notes.get("warnings", ())
    for warning in warnings:
        logger.warning(warning)

    pieces = region_pieces(available, regions)
    plots = find_plots(pieces, store, assumptions, config.potential, points)
    summary = summarise(plots, beyond_weather_km2(regions, pieces))
    phrases = caption_phrases(assumptions, config.potential, land, warnings)
    write_cells(plots, store.grid, made.stored)
    write_parquet(summary, made.stored_summary, asdict(phrases))
    results.publish(plots, made.plots)
    results.publish(sum_bands(plots, config.potential.bands_usd_per_mwh), made.bands)
    results.publish(summary, made.summary)


def write_piece_plants(config: Config, given: RuleFiles, path: str, all_rows: AllRows) -> None:
    """Store the steps of supply of each region's part of each cell."""
    regions, _ = read_parquet(given.regions, ["region", "name", "country"])
    available, _ = read_parquet(given.available)
    assumptions, store = land_assumptions(config), CellStore(given.cells)
    countries = dict(zip(regions["region"], regions["country"], strict=True))
    assumptions.require(countries.values(), countries)
    pieces = region_pieces(available, regions)
    rows = all_rows(partial(piece_rows, assumptions, store, pieces, work=piece_supply))
    if rows is not None:
        write_cells(steps_table(piece_places(store, pieces), rows), store.grid, path)


def write_hydrogen_supply(given: RuleFiles, made: RuleFiles) -> None:
    """Store and publish the pieces' steps as each country's supply curve."""
    (steps, weather_grid), (available, _) = read_cells(given.pieces), read_parquet(given.available)
    supply = hydrogen_supply(steps, available)
    write_cells(supply, weather_grid, made.stored)
    Results.read(given.plants).publish(supply, made.table)
