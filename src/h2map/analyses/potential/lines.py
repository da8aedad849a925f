"""Roads or power lines from the user's files, and true distances to them.

Lines are cut into short steps and placed in space, on the WGS 84 ellipsoid. No map projection
bends the distances, however large the study.
"""

from collections.abc import Iterable, Iterator

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from scipy.spatial import KDTree

from h2map.analyses.potential.settings import NetworkLayer
from h2map.arrays import Floats
from h2map.errors import InputError
from h2map.files import locate
from h2map.regions.vector import read_vector

MAX_FEATURES = 5_000_000
#: Of one file, once its lines are cut into steps.
MAX_VERTICES = 60_000_000
#: The steps beside the nearest few vertices are measured exactly. If the nearest step is another,
#: the error is under half a step, and under 2% from 1.3 km on.
_STEP_KM, _NEAREST = 0.5, 4
_BATCH = 50_000
_MEAN_RADIUS_KM, _SEMI_MAJOR_AXIS_KM, _ECCENTRICITY_SQUARED = 6371.0088, 6378.137, 0.00669437999014


class Lines:
    """The lines, points and outlines of one or more layers."""

    def __init__(self, layers: Iterable[NetworkLayer]) -> None:
        places, joined, corners = [], [], []
        for layer in layers:
            for lon, lat, continues in _vertices(layer):
                places.append(_in_space_km(lon, lat))
                joined.append(continues)
                corners += [(lon.min(), lat.min()), (lon.max(), lat.max())]
        #: West, south, east and north, in degrees.
        self.bounds = (*np.min(corners, axis=0), *np.max(corners, axis=0))
        self._joined = np.concatenate(joined)
        self._places = np.concatenate(places)
        del places
        self._tree = KDTree(self._places, leafsize=32, balanced_tree=False)

    def distance_km(self, lon: Floats, lat: Floats) -> Floats:
        """Along the Earth's surface, from each point to the nearest feature."""
        batches = np.split(_in_space_km(lon, lat), range(_BATCH, len(lon), _BATCH))
        chords = np.concatenate([self._chord_km(batch) for batch in batches])
        return 2 * _MEAN_RADIUS_KM * np.arcsin((chords / (2 * _MEAN_RADIUS_KM)).clip(max=1))

    def _chord_km(self, points: Floats) -> Floats:
        ranks = list(range(1, min(_NEAREST, len(self._places)) + 1))
        near = self._tree.query(points, ranks)[1]
        first = np.hstack([near, (near - 1).clip(0)])
        start = self._places[first]
        step, offset = self._places[first + self._joined[first]] - start, points[:, None] - start
        along = (offset * step).sum(axis=2) / (step**2).sum(axis=2).clip(1e-18)
        return np.linalg.norm(offset - along.clip(0, 1)[..., None] * step, axis=2).min(axis=1)


def _in_space_km(lon: Floats, lat: Floats) -> Floats:
    lon, lat = np.radians(lon), np.radians(lat)
    sine = np.sin(lat)
    radius = _SEMI_MAJOR_AXIS_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * sine**2)
    ring, height = radius * np.cos(lat), radius * (1 - _ECCENTRICITY_SQUARED) * sine
    return np.column_stack([ring * np.cos(lon), ring * np.sin(lon), height])


def _vertices(layer: NetworkLayer) -> Iterator[tuple[Floats, Floats, NDArray[np.bool_]]]:
    """Batches of longitudes and latitudes, and whether a step leads from each to the next."""
    path = locate(layer.file)
    features = read_vector(path, layer.layer, MAX_FEATURES)
    shapes, crs = features.geometry.to_numpy(), features.crs
    shapes = shapes[shapely.get_num_coordinates(shapes) > 0]
    if not len(shapes):
        raise InputError(f"{path} holds no shapes. Give a file of roads, lines or substations.")
    wrong_crs = InputError(
        f"{path} has no coordinate reference system (CRS), or one that does not fit its "
        "coordinates. Save it with its CRS."
    )
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise wrong_crs
    if crs.is_geographic and not (np.abs(shapely.total_bounds(shapes)) <= [360, 90] * 2).all():
        raise wrong_crs
    step = _STEP_KM / _km_per_unit(crs)
    count = np.maximum(shapely.length(shapes) / step, shapely.get_num_coordinates(shapes)).sum()
    if not count <= MAX_VERTICES:
        raise InputError(
            f"{path} has more than the limit of {MAX_VERTICES:,} vertices, counting one every "
            f"{_STEP_KM:g} km. Cut it to the study's area, or leave out minor roads."
        )
    try:
        to_degrees = Transformer.from_crs(crs, 4326, always_xy=True).transform
    except ProjError:
        raise wrong_crs from None
    for batch in np.split(shapes, range(_BATCH, len(shapes), _BATCH)):
        points, continues = _steps(_single_lines(batch), step)
        lon, lat = to_degrees(*points.T)
        if not np.isfinite([lon, lat]).all():
            raise wrong_crs
        yield lon, lat, continues


def _km_per_unit(crs: CRS) -> float:
    """At the equator, for a CRS in angles."""
    factor = crs.axis_info[0].unit_conversion_factor
    return factor * _SEMI_MAJOR_AXIS_KM if crs.is_geographic else factor / 1000


def _single_lines(shapes: np.ndarray) -> np.ndarray:
    """Points and lines, with the rings of any polygons."""
    kinds = shapely.GeometryType
    while (many := shapely.get_type_id(shapes) > kinds.POLYGON).any():
        shapes = np.concatenate([shapes[~many], shapely.get_parts(shapes[many])])
    areas = shapely.get_type_id(shapes) == kinds.POLYGON
    return np.concatenate([shapes[~areas], shapely.get_rings(shapes[areas])])


def _steps(lines: np.ndarray, longest: float) -> tuple[Floats, NDArray[np.bool_]]:
    """The vertices, with more wherever two are over `longest` apart, and which have a next."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    continues = np.diff(line, append=-1) == 0
    span = (np.roll(points, -1, axis=0) - points) * continues[:, None]
    counts = np.ceil(np.hypot(*span.T) / longest).astype(np.int64).clip(1)
    origin = np.arange(len(points)).repeat(counts)
    share = (np.arange(len(origin)) - (counts.cumsum() - counts)[origin]) / counts[origin]
    return points[origin] + share[:, None] * span[origin], continues[origin]
