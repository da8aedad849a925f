"""The land around the regions, from Natural Earth, so that the page does not show it as sea."""

import geopandas as gpd
import numpy as np
import shapely

from h2map.figures import world

#: A country is drawn as well if its regions cover less of it than this.
_COVERED = 0.8
_MOST_MARGIN_DEG = 35.0
#: The detail that is kept, as a share of the regions' extent.
_DETAIL = 1 / 700


def neighbours(regions: gpd.GeoDataFrame) -> gpd.GeoSeries:
    """Light shapes in degrees, as far around the regions as a wide or a tall frame shows."""
    shapes = np.array(list(world.countries().values()))
    areas, countries = shapely.area(regions.geometry.to_numpy()), regions["country"].to_numpy()
    covered = np.array([areas[countries == code].sum() for code in world.countries()])
    shapes = shapes[covered < _COVERED * shapely.area(shapes)]

    west, south, east, north = regions.total_bounds
    extent = max(east - west, north - south)
    margin = min(extent, _MOST_MARGIN_DEG)
    middle = (west + east) / 2
    west, east = max(west - margin, middle - 179), min(east + margin, middle + 179)
    shapes = shapely.clip_by_rect(shapes, west, south - margin, east, north + margin)
    parts = shapely.get_parts(shapely.simplify(shapes, extent * _DETAIL, preserve_topology=False))
    return gpd.GeoSeries(parts[shapely.area(parts) > (2 * extent * _DETAIL) ** 2], crs=regions.crs)
