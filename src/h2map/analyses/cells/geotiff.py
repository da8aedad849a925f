"""Values per weather cell as a GeoTIFF."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from h2map.files import atomic
from h2map.report.provenance import results_tags
from h2map.results.product import Product
from h2map.results.store import Results
from h2map.weather.source import WeatherGrid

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


def plant_bands(made: Product) -> dict[str, str]:
    """The bands for a product. The first is its cost."""
    rest = {column: unit for column, unit in PLANT_BANDS.items() if column != "lcoh_usd_per_kg"}
    return {made.cost_column: made.unit, **rest}


def write_geotiff(
    table: pd.DataFrame,
    weather_grid: WeatherGrid,
    bands: Mapping[str, str],
    results: Results,
    path: str | Path,
) -> None:
    """Write a pixel for each `cell` of `table`, north up. `bands` maps columns to their units.

    All other pixels, and missing figures, are NaN. The tags name the sources of `results`.
    """
    if not table["cell"].is_unique:
        raise ValueError("A raster holds one value for each cell")
    west, _, _, north = weather_grid.bounds
    layout = {
        "width": weather_grid.n_lon,
        "height": weather_grid.n_lat,
        "count": len(bands),
        "crs": "EPSG:4326",
        "transform": Affine(weather_grid.step_lon, 0, west, 0, -weather_grid.step_lat, north),
    }
    encoding = {"dtype": "float32", "nodata": np.nan, "compress": "deflate", "interleave": "band"}
    # Made in memory, as GDAL may only log that a disk is full.
    with MemoryFile() as memory:
        with memory.open(driver="GTiff", **layout, **encoding) as raster:
            raster.update_tags(**results_tags(results))
            for band, (column, unit) in enumerate(bands.items(), start=1):
                values = np.full(weather_grid.size, np.nan, dtype=np.float32)
                values[table["cell"].to_numpy()] = table[column].to_numpy(dtype=float)
                raster.write(values.reshape(weather_grid.n_lat, weather_grid.n_lon)[::-1], band)
                raster.set_band_description(band, column)
                raster.set_band_unit(band, unit)
        with atomic(path) as draft:
            draft.write_bytes(memory.read())
