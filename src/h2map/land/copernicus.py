"""The open layers: Copernicus land cover at 100 m, and the Copernicus elevation model at 90 m."""

import itertools
import math
import re
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray

from h2map.config.downloads import DownloadSettings
from h2map.config.land import LAND_TECHNOLOGIES, LandSettings
from h2map.download.http import fetch
from h2map.errors import H2mapError
from h2map.land.scenes import Scene
from h2map.land.tile import widened
from h2map.parallel import track

_TILE = re.compile(r"Copernicus_DSM_COG_30_[NS]\d\d_00_[EW]\d\d\d_00_DEM")
_COVER = "land/copernicus-land-cover-2019.tif"
_ELEVATION = "land/copernicus-dem-90m"
#: The model has a tile for each square degree with land, and this file names them.
TILE_LIST = "tileList.txt"


def download_layers(settings: LandSettings, regions: NDArray, downloads: DownloadSettings) -> None:
    """Fill the cache with what the settings need for these shapes in degrees."""
    if settings.downloads("cover"):
        fetch(downloads.land_cover_url, downloads.cache / _COVER, downloads, _check_raster)
    if settings.downloads("slope"):
        url = downloads.elevation_url.rstrip("/")
        fetch(f"{url}/{TILE_LIST}", downloads.cache / _ELEVATION / TILE_LIST, downloads, _listed)
        for path in track(_elevation_files(settings, regions, downloads), "Elevation"):
            fetch(f"{url}/{path.stem}/{path.name}", path, downloads, _check_raster)


def cached_files(
    kind: str, settings: LandSettings, regions: NDArray, downloads: DownloadSettings
) -> list[Path]:
    """The downloaded files for `cover` or `slope`."""
    if kind == "cover":
        return [_present(downloads.cache / _COVER)]
    return list(map(_present, _elevation_files(settings, regions, downloads)))


def _elevation_files(
    settings: LandSettings, regions: NDArray, downloads: DownloadSettings
) -> list[Path]:
    """The tiles that the regions and their buffers touch."""
    folder = downloads.cache / _ELEVATION
    listed = _listed(_present(folder / TILE_LIST))
    rules = [
        rule for each in LAND_TECHNOLOGIES for rule in settings.rules(each) if rule.kind == "slope"
    ]
    reach_m = max(rule.buffer_m for rule in rules) + 2 * settings.resolution_m + 100
    west, south, east, north = map(math.floor, widened(shapely.total_bounds(regions), reach_m))
    corners = list(itertools.product(range(west, east + 1), range(south, north + 1)))
    boxes = [shapely.box(*widened((x, y, x + 1, y + 1), reach_m)) for x, y in corners]
    touched = np.unique(shapely.STRtree(boxes).query(regions, predicate="intersects")[1])
    names = {_tile_name(*corners[index]) for index in touched}
    return [folder / f"{name}.tif" for name in sorted(names & listed)]


def _tile_name(west: int, south: int) -> str:
    west = (west + 180) % 360 - 180
    lat = f"S{-south:02}" if south < 0 else f"N{south:02}"
    lon = f"W{-west:03}" if west < 0 else f"E{west:03}"
    return f"Copernicus_DSM_COG_30_{lat}_00_{lon}_00_DEM"


def _listed(path: Path) -> set[str]:
    if names := set(_TILE.findall(path.read_text(encoding="utf-8", errors="replace"))):
        return names
    raise H2mapError(
        f"{path} names no elevation tiles. Delete it, check `downloads.elevation_url`, and run "
        "again."
    )


def _check_raster(path: Path) -> None:
    """Reading the last pixel shows that the file was not cut short."""
    scene = Scene.open(path)
    height, width = scene.shape
    scene.unpack((slice(height - 1, height), slice(width - 1, width)))


def _present(path: Path) -> Path:
    if not path.is_file():
        raise H2mapError(
            f"{path} is no longer among the downloads. Run again with `--forcerun download_land`."
        )
    return path
