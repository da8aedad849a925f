"""Plots: each region's part of each weather cell, once for PV and once for wind."""

import numpy as np
import pandas as pd

from h2map.analyses.potential.lcoe import PARTS, density_mw_per_km2, price_plots
from h2map.analyses.potential.settings import PotentialSettings
from h2map.config.land import LAND_TECHNOLOGIES
from h2map.parts.build import KEPT_ROWS, kept_share
from h2map.plant.problem import HOURS_PER_YEAR
from h2map.profiles.cells import CellStore
from h2map.results.assumptions import Assumptions
from h2map.weather.source import no_land_error

#: The status of a plot that counts.
OK = "ok"
NO_DATA = "no_data"
AMOUNTS = ["area_km2", "capacity_mw", "generation_mwh"]
COLUMNS = [
    "region",
    "technology",
    *AMOUNTS,
    "lcoe_usd_per_mwh",
    "site",
    "name",
    "country",
    "cell",
    "lon",
    "lat",
    "status",
    "reason",
    "available_km2",
    "capacity_factor",
    "road_km",
    "grid_km",
    "charge_rate",
    *(f"{part}_usd_per_mwh" for part in PARTS),
]
PIECE = ["region", "cell"]


def find_plots(
    pieces: pd.DataFrame,
    store: CellStore,
    assumptions: Assumptions,
    settings: PotentialSettings,
    points: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The rows of `sites.csv`, from `region_pieces` and the points of `measure_distances`.

    A dropped plot has no area, capacity or generation, and no cost, so that columns add up to the
    potential. All of these are unknown for a plot that lacks weather.
    """
    if pieces.empty:
        raise no_land_error(store.grid)
    lon, lat = store.grid.centres(pieces["cell"])
    pieces = pieces.assign(lon=lon, lat=lat).reset_index(drop=True)
    pieces = pieces.join(_reach(pieces, points, settings.connection.max_grid_km))
    factors = mean_factors(store, np.unique(pieces["cell"]))
    tables = [
        _plots(
            pieces.assign(capacity_factor=_net(pieces, factors, technology, assumptions)),
            technology,
            assumptions,
            settings,
        )
        for technology in LAND_TECHNOLOGIES
    ]
    return pd.concat(tables, ignore_index=True)[COLUMNS]


def mean_factors(store: CellStore, cells: np.ndarray) -> pd.DataFrame:
    """Each technology's mean capacity factor by cell, NaN if any hour is missing."""
    means = [
        np.column_stack([hourly.mean(axis=1, dtype=float) for hourly in factors])
        for _, factors in store.batches(cells)
    ]
    return pd.DataFrame(np.vstack(means), cells, list(LAND_TECHNOLOGIES))


def _net(
    pieces: pd.DataFrame, factors: pd.DataFrame, technology: str, assumptions: Assumptions
) -> pd.Series:
    """Each piece's capacity factor after the outages and ageing that a hydrogen plant has too."""
    kept = {}
    for country in set(pieces["country"]):
        costs = assumptions.costs.for_country(country)
        kept[country] = kept_share(*(costs[technology, row] for row in KEPT_ROWS))
    return pieces["cell"].map(factors[technology]) * pieces["country"].map(kept).astype(float)


def _reach(
    pieces: pd.DataFrame, points: pd.DataFrame | None, max_grid_km: float | None
) -> pd.DataFrame:
    """The share of each piece near enough to the grid, and its mean distances.

    They are the means over that share, or over the whole piece if none of it is near enough.
    """
    if points is None:
        return pd.DataFrame({"near": 1.0, "road_km": np.nan, "grid_km": np.nan}, pieces.index)
    points = points.assign(near=points["grid_km"] <= max_grid_km if max_grid_km else True)
    share = points.groupby(PIECE)["near"].transform("mean")
    counted = points.assign(near=share)[points["near"] | (share == 0)]
    means = counted.groupby(PIECE)[["near", "road_km", "grid_km"]].mean()
    return means.loc[pd.MultiIndex.from_frame(pieces[PIECE])].set_axis(pieces.index)


def _plots(
    pieces: pd.DataFrame, technology: str, assumptions: Assumptions, settings: PotentialSettings
) -> pd.DataFrame:
    density = density_mw_per_km2(assumptions, technology)
    available, factor = pieces[f"{technology}_area_km2"], pieces["capacity_factor"]
    least = getattr(settings, technology).min_capacity_factor
    limit_km = settings.connection.max_grid_km or np.inf
    checks = [
        (available * density == 0, "no_land", "No land is available."),
        (pieces["near"] == 0, "far_from_grid", f"All of it is over {limit_km:g} km from the grid."),
        (factor.isna(), NO_DATA, "The weather is missing or impossible in some hours."),
        (factor <= 0, "low_output", "It generates nothing."),
        (factor < least, "low_output", f"The capacity factor is below {least:g}."),
    ]
    failed, statuses, reasons = zip(*checks, strict=True)
    status = np.select(failed, statuses, OK)
    area = np.select([status == OK, status == NO_DATA], [available * pieces["near"], np.nan], 0.0)
    counted = pieces.assign(capacity_factor=factor.where(status == OK))
    place = pieces["lon"].map("{:z.8g}".format) + ":" + pieces["lat"].map("{:z.8g}".format)
    return pieces.join(price_plots(counted, technology, assumptions, settings)).assign(
        technology=technology,
        site=pieces["region"] + ":" + place + ":" + technology,
        status=status,
        reason=np.select(failed, reasons, ""),
        available_km2=available,
        area_km2=area,
        capacity_mw=area * density,
        generation_mwh=np.where(area == 0, 0.0, area * density * factor * HOURS_PER_YEAR),
    )
