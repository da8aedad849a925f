"""Regions on disk: a row each, with `region, name, country, area_km2` and a shape in degrees."""

from dataclasses import asdict, dataclass
from pathlib import Path

import geopandas as gpd
import pandas as pd

from h2map.tables.stored import read_parquet, write_parquet


@dataclass(frozen=True)
class Boundaries:
    """What every output says of the shapes behind it."""

    label: str
    warnings: tuple[str, ...] = ()
    #: Whether the licence forbids passing the shapes on, as GADM's does.
    restricted: bool = False


def write_regions(regions: gpd.GeoDataFrame, source: Boundaries, path: str | Path) -> None:
    """Store regions with their source."""
    write_parquet(pd.DataFrame(regions.to_wkb()), path, asdict(source))


def read_regions(path: str | Path) -> tuple[gpd.GeoDataFrame, Boundaries]:
    """Stored regions and their source."""
    table, notes = read_parquet(path)
    shapes = gpd.GeoSeries.from_wkb(table.pop("geometry"), crs=4326)
    source = Boundaries(notes["label"], tuple(notes["warnings"]), notes.get("restricted", False))
    return gpd.GeoDataFrame(table, geometry=shapes), source
