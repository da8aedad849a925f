"""The land that PV and wind may use in each region and weather cell.

Pixels give the share of each piece that is open, and the overlap gives its exact area.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from h2map.config.downloads import DownloadSettings
from h2map.config.land import LAND_TECHNOLOGIES, LandSettings
from h2map.errors import InputError
from h2map.land.counts import ALL, UNCLASSIFIED, Task, count_tiles, margin
from h2map.land.layers import RASTER_NAMES, Layers, label, open_layers
from h2map.land.tile import widened
from h2map.parallel import spread
from h2map.weather.source import WeatherGrid, no_land_error

#: All land of the earth has 15 billion pixels of 100 m.
MAX_PIXELS = 20_000_000_000
#: A tile has about 1,100 pixels a side. Even in the largest, distances are true within 0.1%.
_TILE_DEG_PER_M, _MAX_TILE_DEG = 0.01, 4
#: A worker takes a square of neighbouring tiles at a time, with this many to a side.
_BATCH_SIDE = 4
_REGIONS_NAMED = 3
#: Up to this share of a region, pixels of unknown class are excluded and do not stop the run.
_UNCLASSIFIED_SHARE = 0.01


@dataclass(frozen=True)
class Availability:
    """The result, with the `notes` that go with it: `land`, `synthetic` and `warnings`."""

    #: The overlap, with `pv_area_km2`, `wind_area_km2` and `either_area_km2`.
    pieces: pd.DataFrame
    #: `region, technology, layer, removed_km2`: what each layer removes on its own.
    removed: pd.DataFrame
    notes: dict[str, Any]


def find_available(
    settings: LandSettings,
    regions: gpd.GeoDataFrame,
    overlap: pd.DataFrame,
    grid: WeatherGrid,
    downloads: DownloadSettings,
    workers: int = 1,
    tile_deg: float | None = None,
) -> Availability:
    """Apply the settings' layers to `regions`, whose `overlap` with `grid` is given."""
    if overlap["area_km2"].sum() * 1e6 / settings.resolution_m**2 > MAX_PIXELS:
        raise InputError(
            f"The regions have more than the limit of {MAX_PIXELS:,} pixels. Raise "
            "`land.resolution_m`."
        )
    if overlap.empty:
        raise no_land_error(grid)
    regions = regions[regions["region"].isin(overlap["region"])]
    layers = open_layers(settings, regions, downloads)
    tile_deg = tile_deg or min(settings.resolution_m * _TILE_DEG_PER_M, _MAX_TILE_DEG)
    batches: dict[tuple[int, ...], list[Task]] = {}
    for task in _tasks(settings, regions, overlap, grid, layers, tile_deg):
        place = tuple(round(edge / tile_deg) // _BATCH_SIDE for edge in task.box[:2])
        batches.setdefault(place, []).append(task)
    counted = spread(count_tiles, list(batches.values()), workers, "Land")
    counts = pd.concat([table for tables in counted for table in tables])
    areas = _shares(counts, overlap).mul(overlap["area_km2"].to_numpy(), axis=0)
    by_region = areas.groupby(level="region", sort=False).sum()
    warnings = [*layers.warnings, *_check_gaps(by_region, settings)]

    names = (*LAND_TECHNOLOGIES, "either")
    pieces = overlap.assign(**{f"{n}_area_km2": areas["open", n].to_numpy() for n in names})
    removed = [
        (region, technology, layer, area_km2)
        for (technology, layer), column in by_region.items()
        if technology in LAND_TECHNOLOGIES
        for region, area_km2 in column.items()
    ]
    return Availability(
        pieces,
        pd.DataFrame(removed, columns=["region", "technology", "layer", "removed_km2"]),
        {"land": label(settings, layers), "synthetic": layers.synthetic, "warnings": warnings},
    )


def _tasks(
    settings: LandSettings,
    regions: gpd.GeoDataFrame,
    overlap: pd.DataFrame,
    grid: WeatherGrid,
    layers: Layers,
    tile_deg: float,
) -> Iterator[Task]:
    """A task for each square of `tile_deg` that holds land."""
    names, shapes = regions["region"].to_numpy(), regions.geometry.to_numpy()
    cells = {name: rows.to_numpy() for name, rows in overlap.groupby("region")["cell"]}
    squares: set[tuple[int, int]] = set()
    for box in np.unique(np.floor(shapely.bounds(shapely.get_parts(shapes)) / tile_deg), axis=0):
        west, south, east, north = map(int, box)
        squares.update(itertools.product(range(west, east + 1), range(south, north + 1)))
    boxes = np.array([(x, y, x + 1, y + 1) for x, y in sorted(squares)]) * tile_deg
    region, square = shapely.STRtree(shapely.box(*boxes.T)).query(shapes, predicate="intersects")

    buffers_m = [rule.buffer_m for each in LAND_TECHNOLOGIES for rule in settings.rules(each)]
    reach_m = max(buffers_m, default=0) + (margin(settings) + 2) * settings.resolution_m
    scene_trees = {
        kind: shapely.STRtree([shapely.box(*scene.bounds) for scene in scenes])
        for kind, scenes in layers.scenes.items()
    }
    shape_trees = {name: shapely.STRtree(own) for name, own in layers.shapes.items()}
    for index, members in pd.Series(region).groupby(square):
        near = widened(boxes[index], reach_m)
        yield Task(
            tuple(boxes[index]),
            settings,
            grid,
            [(names[one], shapes[one], cells[names[one]]) for one in members],
            {k: [layers.scenes[k][i] for i in _within(t, near)] for k, t in scene_trees.items()},
            {name: tree.geometries[_within(tree, near)] for name, tree in shape_trees.items()},
        )


def _within(tree: shapely.STRtree, box: tuple[float, ...]) -> np.ndarray:
    """The tree's items near a box, on either side of the antimeridian."""
    turns = np.array([-360, 0, 360])
    return np.unique(tree.query(shapely.box(box[0] + turns, box[1], box[2] + turns, box[3]))[1])


def _shares(counts: pd.DataFrame, overlap: pd.DataFrame) -> pd.DataFrame:
    """Each count as a share of its piece, in the order of `overlap`."""
    # Only tiles with a gap have its count, and `sum` takes the others as none.
    counts = counts.groupby(level=["region", "cell", "spot"]).sum().droplevel("spot")
    counts = counts[~counts.index.duplicated()]  # a spot stands in only where there is no pixel
    wanted = pd.MultiIndex.from_frame(overlap[["region", "cell"]])
    # A sliver so thin that it vanishes in rounding is like the rest of its region.
    of_region = counts.groupby(level="region").sum().loc[overlap["region"]].set_axis(wanted)
    counts = counts.reindex(wanted).fillna(of_region)
    return counts.div(counts[ALL], axis=0)


def _check_gaps(areas: pd.DataFrame, settings: LandSettings) -> list[str]:
    """Warnings for land that a layer has no data for, or an error if that leaves it in doubt."""
    warnings = []
    for source in [name for kind, name in areas.columns if kind == "gap"]:
        shares = (areas["gap", source] / areas[ALL]).sort_values(ascending=False, kind="stable")
        if not shares.any():
            continue
        tolerated = _UNCLASSIFIED_SHARE if source == UNCLASSIFIED else 0
        doubtful = (areas["doubt", source] / areas[ALL]).reindex(shares.index) > tolerated
        if settings.missing == "stop" and doubtful.any():
            legend = source == "cover" and settings.cover and settings.known_codes
            gap = f"The {_gap_text(source, shares[doubtful], settings)}."
            if legend:
                gap += " Codes that `land.legend` does not list count as no data."
            raise InputError(
                f"{gap} Give data that covers it, or set `land.missing` to exclude or allow."
            )
        outcome = {
            "stop": "Other layers exclude that land anyway",
            "exclude": "That land is excluded",
            "allow": "That land is allowed, unless another layer excludes it",
        }["exclude" if source == UNCLASSIFIED else settings.missing]
        warnings.append(f"Land: the {_gap_text(source, shares[shares > 0], settings)}. {outcome}.")
    return warnings


def _gap_text(source: str, shares: pd.Series, settings: LandSettings) -> str:
    name = f"layer `{source.removeprefix('shapes ')}`"
    lack = "no data"
    if source == UNCLASSIFIED:
        source, lack = "cover", "no class (code 0)"
    if source in RASTER_NAMES:
        files = ", ".join(settings.cover if source == "cover" else settings.elevation)
        name = f"{RASTER_NAMES[source]} ({files or 'Copernicus'})"
    places = [
        f"{share:.{max(0, -1 - math.floor(math.log10(share)))}%} of {region}"
        for region, share in shares.head(_REGIONS_NAMED).items()
    ]
    if more := len(shares) - len(places):
        places.append(f"and parts of {more} more")
    return f"{name} has {lack} for {', '.join(places)}"
