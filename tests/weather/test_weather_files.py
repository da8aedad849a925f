import gc
import tempfile

import numpy as np
import pytest
import xarray as xr
from support import era5

from h2map.errors import InputError
from h2map.weather import files, netcdf
from h2map.weather.files import open_files
from h2map.weather.source import FIELDS, WeatherGrid
from h2map.weather.synthetic import WARNING

RAW_FORMATS = [name for name in era5.WRITERS if name != "cutout"]


@pytest.fixture
def data():
    return era5.dataset(start="2018-12-31")


def assert_holds(weather, data, hours=slice(None), cells=None):
    cells = np.arange(weather.grid.size) if cells is None else np.array(cells)
    fields = weather.read(hours, cells)
    assert weather.time.equals(data.indexes["valid_time"])
    assert set(fields) == set(data.data_vars)
    for field, values in fields.items():
        expected = data[field].to_numpy()[:, ::-1].reshape(len(weather.time), -1)
        packing = 3e-5 * np.nanmax(np.abs(expected))
        assert values.dtype == np.float32
        np.testing.assert_allclose(values, expected[hours][:, cells], atol=packing, err_msg=field)


def write_all(folder, *datasets):
    return [era5.write_netcdf(dataset, folder / f"{i}.nc") for i, dataset in enumerate(datasets)]


@pytest.mark.parametrize("layout", RAW_FORMATS)
def test_each_format_gives_its_values_and_its_gaps(layout, data, tmp_path, monkeypatch):
    monkeypatch.setattr(netcdf, "BLOCK_VALUES", 50)
    data = data.head(valid_time=14)
    data["ssrd"][7, 0, 1] = np.nan
    weather = open_files([era5.WRITERS[layout](data, tmp_path / "era5.nc")])
    assert weather.grid == era5.GRID
    assert weather.synthetic and weather.label.startswith("synthetic weather")
    assert_holds(weather, data)
    assert_holds(weather, data, slice(5, 11), [9, 2, 7])


@pytest.mark.parametrize("layout", ["netcdf", "grib"])
def test_unmarked_files_are_era5(layout, data, tmp_path):
    weather = open_files([era5.WRITERS[layout](data.drop_attrs(deep=False), tmp_path / "a")])
    assert (weather.label, weather.synthetic) == ("ERA5 at 0.3°", False)


@pytest.mark.parametrize("layout", ["netcdf", "grib"])
@pytest.mark.parametrize(
    "grid",
    [
        WeatherGrid(-0.5, 50, 0.25, 0.25, 5, 2),
        WeatherGrid(179.5, -17, 0.25, 0.5, 5, 2),
        WeatherGrid(-9, 5, 1, 1, 1, 3),
    ],
    ids=["greenwich", "antimeridian", "one-column"],
)
def test_longitudes_in_any_convention(layout, grid, tmp_path):
    data = era5.dataset(grid, hours=3)
    stored = data
    if layout == "netcdf":
        stored = data.assign_coords(longitude=data["longitude"] % 360).sortby("longitude")
    weather = open_files([era5.WRITERS[layout](stored, tmp_path / "a")])
    assert weather.grid == grid
    assert_holds(weather, data)


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data.sortby("latitude"),
        lambda data: data.isel(valid_time=slice(None, None, -1)),
        lambda data: data.transpose("longitude", "valid_time", "latitude"),
        lambda data: data.rename(latitude="lat", longitude="lon", t2m="T2M", u100="100u"),
        lambda data: data.expand_dims(number=[0]),
    ],
)
def test_files_that_other_tools_rewrote(change, data, tmp_path):
    change(data).to_netcdf(tmp_path / "a.nc")
    assert_holds(open_files([tmp_path / "a.nc"]), data, slice(3, 40))


def test_a_single_point_without_dimensions(data, tmp_path):
    weather = open_files(write_all(tmp_path, data.isel(latitude=0, longitude=0)))
    assert weather.grid == WeatherGrid(105, 10.5, 0.25, 0.25, 1, 1)
    assert any("one point" in warning for warning in weather.warnings)
    assert_holds(weather, data.isel(latitude=[0], longitude=[0]))


def test_files_split_by_time_and_field_with_coordinates_that_differ_by_rounding(data, tmp_path):
    early, late = data.isel(valid_time=slice(20)), data.isel(valid_time=slice(20, None))
    late = late.assign_coords(longitude=late["longitude"] + 0.001)
    other = xr.Dataset({"z": data["t2m"].isel(valid_time=0)})
    other.to_netcdf(tmp_path / "z.nc")
    paths = [
        *write_all(tmp_path, late[["t2m"]], late.drop_vars("t2m")),
        era5.write_grib(early, tmp_path / "a.grib"),
        tmp_path / "z.nc",
    ]
    assert_holds(open_files(paths), data, slice(10, 30))


def test_years_select_hours_and_a_part_year_is_warned_of(data, tmp_path):
    paths = write_all(tmp_path, data)
    weather = open_files(paths, [2019])
    assert_holds(weather, data.sel(valid_time="2019"))
    assert weather.warnings[0] == WARNING and "24 hours" in weather.warnings[1]
    with pytest.raises(InputError, match="no hour of 2020; it covers 2018-12-31 to 2019-01-01"):
        open_files(paths, [2019, 2020])


def test_ssr_and_tisr_may_be_absent(data, tmp_path):
    weather = open_files(write_all(tmp_path, data.drop_vars(["ssr", "tisr"])))
    assert "weather.albedo" in weather.warnings[1] and "no tisr" in weather.warnings[2]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda d: [d.drop_vars(["fsr", "fdir"])], r"lacks fdir \(total_sky"),
        (lambda d: [d.drop_isel(valid_time=[5, 6])], "05:00 UTC to 2018-12-31 06:00 UTC"),
        (lambda d: [d.drop_vars("ssr"), d[["ssr"]].head(valid_time=40)], "ssr is missing for 8"),
        (lambda d: [d, d.tail(valid_time=1)], r"23:00 UTC occurs more than once, in .*0.nc and"),
        (lambda d: [d.drop_vars("ssr"), d[["ssr"]].head(latitude=2)], r"differ.*1.nc has 4 × 2"),
        (lambda d: [d.isel(longitude=[0, 1, 3])], "not evenly spaced"),
        (lambda d: [d.assign_coords(latitude=d["latitude"] * 1e5)], "not degrees"),
        (lambda d: [d.assign_coords(latitude=d["latitude"] / 100)], "the limit is 0.01°"),
        (lambda d: [d.assign(t2m=d["t2m"].assign_attrs(units="degC"))], "t2m is in degC"),
        (lambda d: [d.assign(ssrd=d["ssrd"].assign_attrs(units="W m-2"))], "ssrd is in W m-2"),
        (lambda d: [d.expand_dims(member=2)], "has the dimensions member"),
        (lambda d: [d.assign_coords(valid_time=range(48))], "not dates"),
        (lambda d: [d.assign_attrs(module="sarah", prepared_features="x")], "cutout of sarah"),
    ],
)
def test_faults_are_named(spoil, message, data, tmp_path):
    with pytest.raises(InputError, match=message):
        open_files(write_all(tmp_path, *spoil(data)))


@pytest.mark.parametrize("layout", ["netcdf", "old-netcdf", "zip", "grib"])
@pytest.mark.parametrize("kept", [0, 5, 2999, -130])
def test_a_cut_file_is_refused(layout, kept, data, tmp_path):
    path = era5.WRITERS[layout](data, tmp_path / "cut.nc")
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(InputError, match=r"cut\.nc"):
        open_files([path])


def test_an_error_page_or_no_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        open_files([tmp_path / "a.nc"])
    (tmp_path / "a.nc").write_text("<html>Not found</html>")
    with pytest.raises(InputError, match="neither NetCDF nor GRIB"):
        open_files([tmp_path / "a.nc"])


def test_a_zip_leaves_nothing_behind_and_has_a_limit(data, tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    path = era5.write_zip(data, tmp_path / "a.nc")
    weather = open_files([path])
    assert set(tmp_path.iterdir()) == {path, scratch} and any(scratch.iterdir())
    del weather
    gc.collect()
    assert not any(scratch.iterdir())
    monkeypatch.setattr(files, "MAX_UNZIPPED_BYTES", 1000)
    with pytest.raises(InputError, match="too large"):
        open_files([path])


def test_real_files(reference_data):
    folder = reference_data / "era5-formats"
    point = open_files([folder / "north-sea-point-2019.nc"], [2019])
    assert (point.grid, len(point.time)) == (WeatherGrid(7.75, 54.5, 0.25, 0.25, 1, 1), 8760)
    assert 282 < point.read(slice(None), np.array([0]))["t2m"].mean() < 285
    cutout = open_files([folder / "atlite-cutout-portugal.nc"])
    assert set(cutout.read(slice(2), np.array([0]))) == set(FIELDS) and not cutout.synthetic
    with pytest.raises(InputError, match=r"lacks u100.*fdir \(\w+\)\. "):
        open_files([folder / "cds-2025-paris.nc"])
    with pytest.raises(InputError, match=r"lacks u100.*t2m"):
        open_files([folder / "cds-zip-named-nc.nc"])
