"""Values per weather cell as a GeoTIFF."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from h2map.files import FORMAT_VERSION, atomic
from h2map.results.store import Results
from h2map.weather.source import Grid

#: The bands of `cells.tif` in order: a column of `cells.csv`, and its unit.
PLANT_BANDS = {
    "lcoh_usd_per_kg": "USD/kg",
    "lcoe_usd_per_mwh": "USD/MWh",
    "electricity_cost_usd_per_mwh": "USD/MWh",
    "pv_flh": "h/year",
    "wind_flh": "h/year",
    "pv_mw": "MW",
    "wind_mw": "MW",
    "area_km2": "km2",
}


def write_geotiff(
    table: pd.DataFrame, grid: Grid, bands: Mapping[str, str], results: Results, path: str | Path
) -> None:
    """Write a pixel for each `cell` of `table`, north up. `bands` maps columns to their units.

    All other pixels, and missing figures, are NaN. The tags name the sources of `results`.
    """
    if not table["cell"].is_unique:
        raise ValueError("A raster holds one value for each cell")
    west, _, _, north = grid.bounds
    layout = {
        "width": grid.n_lon,
        "height": grid.n_lat,
        "count": len(bands),
        "crs": "EPSG:4326",
        "transform": Affine(grid.step_lon, 0, west, 0, -grid.step_lat, north),
    }
    encoding = {"dtype": "float32", "nodata": np.nan, "compress": "deflate", "interleave": "band"}
    # Made in memory, as GDAL may only log that a disk is full.
    with MemoryFile() as memory:
        with memory.open(driver="GTiff", **layout, **encoding) as raster:
            raster.update_tags(**results_tags(results))
            for band, (column, unit) in enumerate(bands.items(), start=1):
                values = np.full(grid.size, np.nan, dtype=np.float32)
                values[table["cell"].to_numpy()] = table[column].to_numpy(dtype=float)
                raster.write(values.reshape(grid.n_lat, grid.n_lon)[::-1], band)
                raster.set_band_description(band, column)
                raster.set_band_unit(band, unit)
        with atomic(path) as draft:
            draft.write_bytes(memory.read())


def results_tags(results: Results) -> dict[str, str]:
    """What a GIS file says of its sources."""
    return {
        "format_version": str(FORMAT_VERSION),
        "software": "h2map",
        "weather": results.weather,
        "synthetic": str(results.synthetic).lower(),
        "boundaries": results.boundaries,
        "wacc": results.wacc,
        "costs": results.costs,
        "demand": results.demand,
    }
