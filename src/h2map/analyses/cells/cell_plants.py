"""A plant for each weather cell, or for any piece of one, sized on that cell's own profile."""

import math
from collections.abc import Callable, Iterator
from dataclasses import asdict
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from h2map.config.land import LAND_TECHNOLOGIES
from h2map.parallel import WHOLE, Batch, spread
from h2map.profiles.cells import CellStore
from h2map.profiles.series import Profile, Site
from h2map.results.assumptions import Assumptions
from h2map.results.sizing import (
    SECONDS_PER_WORKER,
    Row,
    note_long_work,
    seconds_per_plant,
    size_site,
    to_table,
)
from h2map.tables.stored import read_parquet, write_parquet
from h2map.weather.hours import spell
from h2map.weather.source import WeatherGrid, no_land_error

#: Hours × pieces that a worker holds at once: 8 MB, or about a second of sizing with `cuts`.
BATCH_VALUES = 1_000_000

Work = Callable[[Assumptions, Site], Row]

_AVAILABLE = [f"{technology}_area_km2" for technology in LAND_TECHNOLOGIES]
_AREAS = ["area_km2", *_AVAILABLE]
_FIRST_COLUMNS = ["cell", "lon", "lat", "region", "name", "country", "area_km2"]


def region_pieces(overlap: pd.DataFrame, regions: pd.DataFrame) -> pd.DataFrame:
    """Each region's part of each cell, with the `name` and `country` that `regions` gives it."""
    named = regions[["region", "name", "country"]]
    return _with_available(overlap).merge(named, on="region", how="left", validate="many_to_one")


def whole_cells(pieces: pd.DataFrame) -> pd.DataFrame:
    """One piece for each cell: all its land, under the region that has the most of it."""
    return _merged(pieces, ["cell"])


def country_cells(pieces: pd.DataFrame) -> pd.DataFrame:
    """One piece for each country in each cell, under its region that has the most land there."""
    return _merged(pieces, ["cell", "country"])


def piece_rows(
    assumptions: Assumptions,
    store: CellStore,
    pieces: pd.DataFrame,
    workers: int,
    batch: Batch = WHOLE,
    work: Work = size_site,
) -> list[Row]:
    """The row that `work` gives for each of a batch of the pieces, in the order of their cells.

    `pieces` has `cell`, `region`, `country` and `area_km2`, and may have `name`, `pv_area_km2` and
    `wind_area_km2`. Its land caps a plant just as that of a region does.
    """
    if pieces.empty:
        raise no_land_error(store.grid)
    seconds = seconds_per_plant(assumptions, pieces["country"])
    note_long_work(len(pieces), seconds, batch)
    pieces = _by_cell(pieces).iloc[batch.of(len(pieces))]
    size = max(1, min(BATCH_VALUES // len(store.time), int(1 / seconds)))
    workers = min(workers, math.ceil(len(pieces) * seconds / SECONDS_PER_WORKER))
    chunks = [pieces.iloc[start : start + size] for start in range(0, len(pieces), size)]
    sized = spread(partial(_size_chunk, work, assumptions, store), chunks, workers, "Sizing cells")
    return [row for rows in sized for row in rows]


def pieces_table(store: CellStore, pieces: pd.DataFrame, rows: list[Row]) -> pd.DataFrame:
    """The `piece_rows` of all pieces as a table, in the order of `pieces`."""
    places = piece_places(store, pieces)
    table = to_table(rows).set_axis(places.index).assign(**places)
    return table.sort_index()[[*_FIRST_COLUMNS, *table.columns.drop(_FIRST_COLUMNS)]]


def piece_places(store: CellStore, pieces: pd.DataFrame) -> pd.DataFrame:
    """Where each piece lies and how large it is, in the order of `piece_rows`."""
    pieces = _by_cell(pieces)
    lon, lat = store.grid.centres(pieces["cell"])
    return pieces.assign(lon=lon, lat=lat)[_FIRST_COLUMNS]


def write_cells(table: pd.DataFrame, weather_grid: WeatherGrid, path: str | Path) -> None:
    """Store a table that has a column `cell`, with the grid that gives it a meaning."""
    write_parquet(table, path, {"grid": asdict(weather_grid)})


def read_cells(path: str | Path) -> tuple[pd.DataFrame, WeatherGrid]:
    """A stored table of cells, and their grid."""
    table, notes = read_parquet(path)
    return table, WeatherGrid(**notes["grid"])


def _merged(pieces: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    pieces = _with_available(pieces)
    ranked = pieces.sort_values(["cell", "area_km2", "region"], ascending=[True, False, True])
    owners = ranked.drop_duplicates(keys).drop(columns=_AREAS)
    return owners.join(pieces.groupby(keys)[_AREAS].sum(), on=keys).reset_index(drop=True)


def _by_cell(pieces: pd.DataFrame) -> pd.DataFrame:
    """`pieces` with all columns, in the order that cells are stored, and indexed as given."""
    pieces = _with_available(pieces).reset_index(drop=True)
    pieces["name"] = pieces.get("name", pieces["region"])
    return pieces.sort_values("cell", kind="stable")


def _with_available(pieces: pd.DataFrame) -> pd.DataFrame:
    """`pieces`, with all of the land available to a technology that has no column."""
    pieces = pieces.assign(**{name: pieces.get(name, pieces["area_km2"]) for name in _AVAILABLE})
    if not (pieces[_AREAS].to_numpy(dtype=float) >= 0).all():
        raise ValueError("The areas of pieces must be numbers, and not negative")
    return pieces


def _size_chunk(
    work: Work, assumptions: Assumptions, store: CellStore, pieces: pd.DataFrame
) -> list[Row]:
    return [work(assumptions, site) for site in _sites(store, pieces)]


def _sites(store: CellStore, pieces: pd.DataFrame) -> Iterator[Site]:
    for piece, pv, wind in zip(pieces.itertuples(), *store.read(pieces["cell"]), strict=True):
        profile = Profile(store.time, pv, wind)
        reason = _gap_reason(profile)
        pv_km2, wind_km2 = float(piece.pv_area_km2), float(piece.wind_area_km2)
        place = piece.region, piece.name, piece.country
        yield Site(*place, pv_km2, wind_km2, None if reason else profile, reason)


def _gap_reason(profile: Profile) -> str:
    for label, factors in (("PV", profile.pv), ("wind", profile.wind)):
        if (gaps := np.isnan(factors)).any():
            first = spell(profile.time[gaps.argmax()])
            return f"The weather for {label} is missing or impossible here, first at {first}."
    return ""
