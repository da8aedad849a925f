import numpy as np
import pytest
import rasterio
from pyproj import Transformer
from shapely import box
from support.atlases import write_atlas

from h2map.errors import InputError
from h2map.profiles import atlas_means as module
from h2map.profiles.atlas import ATLASES, Raster
from h2map.weather.source import WeatherGrid

#: Two cells side by side.
GRID, BOUNDS = WeatherGrid(100.25, 0.25, 0.5, 0.5, 2, 1), (100, 0, 101, 0.5)
LAND = [box(*BOUNDS)]


def means(*paths, technology="wind", land=LAND, grid=GRID):
    rasters = [Raster(path, ATLASES[technology]) for path in paths]
    return module.atlas_means(rasters, land, grid, np.arange(grid.size))


def test_the_real_solar_atlas_is_yearly_and_has_nan_beside_its_declared_nodata(reference_data):
    path = reference_data / "rasters" / "global-solar-atlas-pvout-kenya.tif"
    with rasterio.open(path) as file:
        assert file.nodata == pytest.approx(1.175e-38, rel=1e-3, abs=0)
        assert file.bounds == (33, -5, 43, 5)
        pixels = np.ma.masked_invalid(file.read(1)[::-1].astype(float))
    assert 1000 < pixels.min() < pixels.max() < 2000 and pixels.mask.any()
    blocks = pixels.reshape(20, 60, 20, 60).swapaxes(1, 2).reshape(400, -1)
    grid = WeatherGrid(33.25, -4.75, 0.5, 0.5, 20, 20)
    found = means(path, technology="pv", land=[box(33, -5, 43, 5)], grid=grid)
    yearly, expected = found.mean * 8766, blocks.mean(axis=1).filled(np.nan)
    used = found.coverage >= 0.5
    np.testing.assert_allclose(yearly[used], expected[used], rtol=5e-4)
    # At the border a cell has a few pixels, and they get unequal numbers of points.
    np.testing.assert_allclose(yearly, expected, rtol=5e-3)
    np.testing.assert_allclose(found.coverage, blocks.count(axis=1) / 3600, atol=0.005)
    assert not found.synthetic


@pytest.mark.parametrize("seed", range(3))
def test_each_cell_gets_the_mean_of_its_pixels_across_tiles(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(module, "POINTS_PER_TILE", 200)
    values = np.random.default_rng(seed).uniform(3, 9, (12, 20))
    path = write_atlas(tmp_path / "a.tif", values, (100, 0, 101.25, 0.75))
    found = means(
        path, land=[box(99, -1, 102, 1)], grid=WeatherGrid(100.125, 0.125, 0.25, 0.25, 5, 3)
    )
    expected = values[::-1].reshape(3, 4, 5, 4).mean(axis=(1, 3)).ravel()
    np.testing.assert_allclose(found.mean, expected, rtol=1e-4)


def test_the_sea_is_left_out_and_an_islet_is_not(tmp_path):
    path = write_atlas(tmp_path / "a.tif", [4, 10, 10, 6], BOUNDS)
    found = means(path, land=[box(100, 0, 100.25, 0.5), box(100.9001, 0.1001, 100.9003, 0.1003)])
    assert found.mean == pytest.approx([4, 6]) and found.coverage.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("gap", "nodata"), [(-9999, -9999), (np.nan, None), (1.175e-38, None), (np.nan, 1.175e-38)]
)
def test_missing_pixels_lower_the_coverage_and_not_the_mean(gap, nodata, tmp_path):
    found = means(write_atlas(tmp_path / "a.tif", [5, gap, gap, gap], BOUNDS, nodata=nodata))
    np.testing.assert_allclose([found.mean, found.coverage], [[5, np.nan], [0.5, 0]], rtol=1e-6)


def test_overlapping_rasters_count_once_each_in_its_own_unit(tmp_path):
    daily = write_atlas(tmp_path / "a.tif", 4.8, (100, 0, 100.75, 0.5))
    yearly = write_atlas(tmp_path / "b.tif", 8766, BOUNDS, dtype="int16", scale=0.1)
    elsewhere = write_atlas(tmp_path / "c.tif", 4, (4e5, 5e6, 5e5, 6e6), crs=32617)
    found = means(elsewhere, daily, yearly, technology="pv")
    assert found.mean == pytest.approx([0.2, 0.15]) and found.coverage.tolist() == [1, 1]


def test_a_projected_raster_lands_in_the_right_cells(tmp_path):
    x, _ = Transformer.from_crs(4326, 32647, always_xy=True).transform(100.5, 0.25)
    path = write_atlas(tmp_path / "a.tif", [4, 8], (x - 1e5, -1e5, x + 1e5, 1e5), crs=32647)
    assert means(path).mean == pytest.approx([4, 8], rel=1e-3)


@pytest.mark.parametrize("spans", [[(179, 180), (-180, -179)], [(179, 180), (180, 181)]])
def test_cells_across_the_antimeridian(spans, tmp_path):
    paths = [
        write_atlas(tmp_path / f"{value}.tif", np.full((9, 9), value), (west, 0, east, 1))
        for value, (west, east) in zip((4, 8), spans, strict=True)
    ]
    land = [box(179, 0, 180, 1), box(-180, 0, -179, 1)]
    assert means(*paths, land=land, grid=WeatherGrid(180, 0.5, 1, 1, 1, 1)).mean == pytest.approx(
        [6]
    )


@pytest.mark.parametrize(
    ("technology", "name", "values", "options", "message"),
    [
        ("pv", "a.tif", 130, {}, "130 instead of 1 to 8 kWh/kWp a day or 365"),
        ("pv", "a.tif", 0.18, {}, "0.18 instead of"),
        ("pv", "a.tif", 1500, {"units": "kWh/kWp/day"}, "1500 instead of 1 to 8 kWh/kWp a day\\."),
        ("pv", "a.tif", 5, {"units": "kWh/m2"}, "its unit is"),
        ("pv", "a.tif", [1500, -9999], {}, "impossible value -9999"),
        ("pv", "a.tif", [1500] * 99 + [9999], {}, "impossible value 9999"),
        ("pv", "GHI.tif", 5, {}, "another layer"),
        ("pv", "PVOUT_07.tif", 5, {}, "another layer"),
        ("wind", "VNM_wind-speed_50m.tif", 5, {}, "another layer"),
        ("wind", "a.tif", 300, {}, "300 instead of"),
        ("wind", "a.tif", 5, {"crs": None}, "no coordinate system"),
    ],
)
def test_a_wrong_raster_is_refused(technology, name, values, options, message, tmp_path):
    path = write_atlas(tmp_path / name, values, BOUNDS, **options)
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        means(path, technology=technology)


@pytest.mark.parametrize("kept_bytes", [0, 100, 20_000])
def test_a_cut_file_is_refused(kept_bytes, tmp_path):
    path = tmp_path / "a.tif"
    layout = {"crs": 4326, "transform": rasterio.Affine(0.01, 0, 100, 0, -0.005, 0.5)}
    with rasterio.open(path, "w", "GTiff", 100, 100, 1, dtype="float32", **layout) as file:
        file.write(np.full((1, 100, 100), 5, dtype="float32"))
    path.write_bytes(path.read_bytes()[:kept_bytes])
    with pytest.raises(InputError, match="cannot be read"):
        means(path)
