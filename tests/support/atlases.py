"""Made-up rasters in the form of the Global Solar and Wind Atlases."""

import numpy as np
import rasterio
from rasterio.transform import from_bounds


def write_atlas(path, values, bounds, crs=4326, nodata=None, dtype="float32", scale=1, **tags):
    """Write one value, or rows of values from the north, over west, south, east, north."""
    values = np.atleast_2d(values).astype(dtype)
    height, width = values.shape
    path.parent.mkdir(parents=True, exist_ok=True)
    layout = {"transform": from_bounds(*bounds, width, height), "crs": crs, "nodata": nodata}
    with rasterio.open(path, "w", "GTiff", width, height, 1, dtype=dtype, **layout) as file:
        file.write(values, 1)
        file.scales = [scale]
        file.update_tags(**{"synthetic": 1} | tags)
    return path
