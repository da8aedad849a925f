"""The job that prices the PV and wind sites of a scenario."""

import logging
from dataclasses import asdict

from h2map.analysis.cell_plants import region_pieces, write_cells
from h2map.config.schema import Config
from h2map.potential.basis import describe_basis
from h2map.potential.sites import find_sites
from h2map.potential.supply import beyond_weather_km2, sum_bands, summarise
from h2map.profiles.cells import CellStore
from h2map.results.assumptions import Assumptions
from h2map.results.store import Results
from h2map.tables.stored import read_parquet, write_parquet
from h2map.workflow.job import RuleFiles

logger = logging.getLogger(__name__)


def write_sites(config: Config, given: RuleFiles, made: RuleFiles) -> None:
    """Store the sites and their summary, and publish both with the bands of LCOE."""
    results, store = Results.read(given.plants), CellStore(given.cells)
    assumptions = Assumptions.read(config)
    regions, _ = read_parquet(given.regions, ["region", "name", "country", "area_km2"])
    available, land = read_parquet(given.available)
    points, notes = read_parquet(given.distances[0]) if given.distances else (None, {})
    warnings = notes.get("warnings", ())
    for warning in warnings:
        logger.warning(warning)

    pieces = region_pieces(available, regions)
    sites = find_sites(pieces, store, assumptions, config.potential, points)
    summary = summarise(sites, beyond_weather_km2(regions, pieces))
    basis = describe_basis(assumptions, config.potential, land, warnings)
    write_cells(sites, store.grid, made.stored)
    write_parquet(summary, made.stored_summary, asdict(basis))
    results.publish(sites, made.sites)
    results.publish(sum_bands(sites, config.potential.bands_usd_per_mwh), made.bands)
    results.publish(summary, made.summary)
