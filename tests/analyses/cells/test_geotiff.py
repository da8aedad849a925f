import numpy as np
import pandas as pd
import pytest
import rasterio
from support.exports import results_named

from h2map.analyses.cells.geotiff import write_geotiff
from h2map.files import FORMAT_VERSION
from h2map.weather.source import WeatherGrid


@pytest.mark.parametrize(
    "grid", [WeatherGrid(100, -1, 0.5, 0.25, 3, 4), WeatherGrid(179.5, 60, 0.3, 0.3, 4, 3)]
)
def test_each_value_lies_at_its_cells_centre(grid, tmp_path):
    table = pd.DataFrame({"cell": [11, 0, 5, 7], "cost": [1.5, 2.5, np.nan, 0], "area": 3})
    write_geotiff(
        table, grid, {"cost": "USD/kg", "area": "km2"}, results_named(), tmp_path / "a.tif"
    )
    with rasterio.open(tmp_path / "a.tif") as raster:
        found = list(raster.sample(zip(*grid.centres(table["cell"]), strict=True)))
        np.testing.assert_array_equal(found, table[["cost", "area"]])
        assert np.isnan(raster.nodata) and np.isfinite(raster.read(1)).sum() == 3
        assert tuple(raster.bounds) == pytest.approx(grid.bounds)
        assert raster.crs.to_epsg() == 4326 and raster.transform.e < 0
        assert (raster.descriptions, raster.units) == (("cost", "area"), ("USD/kg", "km2"))
        assert raster.tags()["weather"] == "synthetic weather"
        assert raster.tags()["format_version"] == str(FORMAT_VERSION)


def test_two_values_for_one_cell_are_refused(tmp_path):
    table, grid = pd.DataFrame({"cell": [0, 0], "x": [1, 2]}), WeatherGrid(0, 0, 1, 1, 1, 1)
    with pytest.raises(ValueError, match="one value"):
        write_geotiff(table, grid, {"x": ""}, results_named(), tmp_path / "a.tif")
