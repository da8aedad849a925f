import atlite
import numpy as np
import pytest
import xarray as xr
from support import era5

from h2map.config.weather import PvSettings, WindSettings
from h2map.errors import InputError
from h2map.profiles import convert, reader
from h2map.profiles.cells import CellStore
from h2map.weather import sun
from h2map.weather.files import open_files
from h2map.weather.source import WeatherGrid
from h2map.weather.synthetic import WARNING, SyntheticWeather

PV, WIND = PvSettings(), WindSettings()


def part(weather, path, hours=slice(None), cells=None, pv=PV, wind=WIND, albedo=0.2, check=True):
    cells = range(weather.grid.size) if cells is None else cells
    convert.convert_cells(weather, cells, hours, pv, wind, albedo, path, check=check)
    return path


def factors(weather, folder, **options):
    store = CellStore([part(weather, folder / "part.nc", **options)])
    return np.array(store.read(store.cells))


def from_data(data, folder, layout="netcdf", **options):
    weather = open_files([era5.WRITERS[layout](data, folder / f"{layout}.nc")])
    return factors(weather, folder, **options)


def plain_atlite(cutout, pv=PV, wind=WIND):
    options = {"aggregate_time": None, "dask_kwargs": {"scheduler": "synchronous"}}
    outputs = [
        cutout.pv(pv.panel, pv.model_dump()["orientation"], **options) * pv.correction_factor,
        cutout.wind(wind.turbine, **options) * wind.correction_factor,
    ]
    return np.array([o.stack(cell=("y", "x")).transpose("cell", "time") for o in outputs])


@pytest.mark.parametrize(
    ("pv", "wind"),
    [
        (PV, WIND),
        (
            PvSettings(panel="KANENA", orientation={"slope": 30, "azimuth": 100}),
            WindSettings(turbine="Enercon_E126_7500kW", correction_factor=0.9),
        ),
        (PvSettings(panel="CdTe", orientation="latitude", correction_factor=0.7), WIND),
    ],
)
def test_it_equals_plain_atlite_all_over_the_earth(pv, wind, tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "READ_VALUES", 2400)
    monkeypatch.setattr(reader, "CONVERT_VALUES", 2000)
    data = era5.dataset(WeatherGrid(-150, -75, 60, 12.5, 6, 13), "2020-02-29", 48)
    data["fsr"][:5], data["fdir"][5:9] = -1e-5, -20  # as packing leaves them
    cutout = atlite.Cutout(tmp_path / "cutout.nc", data=era5.cutout_data(data))
    ours = from_data(data, tmp_path, pv=pv, wind=wind)
    np.testing.assert_allclose(ours, plain_atlite(cutout, pv, wind), atol=1e-5)
    assert (ours.max(axis=(1, 2)) > 0.5).all()


def test_a_real_cutout_equals_plain_atlite_and_has_our_sun(reference_data, tmp_path):
    path = reference_data / "era5-formats" / "atlite-cutout-portugal.nc"
    weather = open_files([path])
    expected = plain_atlite(atlite.Cutout(path))
    np.testing.assert_allclose(factors(weather, tmp_path), expected, atol=1e-5)
    cells = np.arange(weather.grid.size)
    top = sun.top_of_atmosphere_j_per_m2(weather.time, *weather.grid.centres(cells))
    np.testing.assert_allclose(top, weather.read(slice(None), cells)["tisr"], atol=10 * 3600)


@pytest.mark.parametrize("layout", era5.WRITERS)
def test_each_format_gives_the_same_profile(layout, tmp_path):
    expected = factors(SyntheticWeather(era5.GRID, [2019]), tmp_path, hours=slice(14))
    np.testing.assert_allclose(
        from_data(era5.dataset(hours=14), tmp_path, layout), expected, atol=1e-4
    )


def test_the_albedo_setting_and_the_sun_stand_in_for_ssr_and_tisr(tmp_path):
    data = era5.dataset(WeatherGrid(10, 48, 1, 1, 2, 2), "2019-06-01")
    expected = from_data(data.assign(ssr=data["ssrd"] * 0.3), tmp_path)
    bare = data.drop_vars(["ssr", "tisr"])
    np.testing.assert_allclose(from_data(bare, tmp_path, albedo=0.7), expected, atol=1e-6)
    assert from_data(bare, tmp_path)[0].sum() < 0.99 * expected[0].sum()


def test_panels_south_of_the_equator_face_north(tmp_path):
    data = era5.dataset(WeatherGrid(135, -30, 1, 1, 1, 1), "2019-06-20")
    chosen, north, south = (
        from_data(data, tmp_path, pv=PvSettings(orientation=orientation))[0].sum()
        for orientation in ["latitude_optimal", *({"slope": 23.11, "azimuth": a} for a in (0, 180))]
    )
    assert chosen == pytest.approx(north, rel=1e-4) and north > 1.5 * south


@pytest.mark.parametrize(("lon", "label"), [(97.5, 6), (142.5, 3), (-67.5, 17)])
def test_pv_peaks_in_the_hour_that_ends_just_after_solar_noon(lon, label, tmp_path):
    pv = factors(SyntheticWeather(WeatherGrid(lon, 5, 1, 1, 1, 1), [2019]), tmp_path)[0]
    day = pv.reshape(365, 24).mean(axis=0)
    assert day.argmax() == label
    assert day[label - 3] == pytest.approx(day[label + 3], rel=0.05)
    assert day[label - 12] == 0


@pytest.mark.parametrize("value", [np.nan, -9999, np.inf])
def test_missing_weather_stays_missing_even_at_night(value, tmp_path):
    data = era5.dataset()
    order = ["ssrd", "ssr", "fdir", "tisr", "t2m", "u100", "v100", "fsr"]
    for hour, field in enumerate(order, start=14):
        data[field][hour, -1, 2] = value
    gaps = np.argwhere(np.isnan(from_data(data, tmp_path))).tolist()
    assert gaps == [[int(hour >= 19), 2, hour] for hour in range(14, 22)]


def test_a_roughness_of_zero_does_not_stop_the_wind(tmp_path):
    data = era5.dataset()
    smooth = (data.assign(fsr=data["fsr"].where(data["latitude"] > 10, z)) for z in (0, 2e-4))
    zero, sea = (from_data(each, tmp_path)[1] for each in smooth)
    assert zero.any() and np.array_equal(zero, sea)


def test_parts_of_a_leap_year_join_in_any_order(tmp_path):
    weather, cells = SyntheticWeather(WeatherGrid(100, 5, 1, 1, 10, 4), [2020]), range(1, 40)
    spans = [slice(5000, None), slice(100), slice(100, 5000)]
    store = CellStore([part(weather, tmp_path / f"{s.start}.nc", s, cells) for s in spans])
    assert len(store.time) == 8784 and store.time.equals(weather.time)
    assert store.grid == weather.grid and store.origin.synthetic
    assert store.origin.label.endswith(", 2020") and store.origin.warnings == weather.warnings
    wanted = [39, 2, 3, 2, 20]
    np.testing.assert_array_equal(store.read(wanted), factors(weather, tmp_path)[:, wanted])
    with pytest.raises(InputError, match="lacks cell 0"):
        store.read([0])


def test_half_years_from_their_own_files_are_not_warned_of_once_joined(tmp_path):
    paths = []
    for start, hours in [("2019-01-01", 4344), ("2019-07-01", 4416)]:
        source = era5.write_netcdf(era5.dataset(start=start, hours=hours), tmp_path / "half.nc")
        paths.append(part(open_files([source]), tmp_path / f"{start}.nc", cells=[0]))
    assert CellStore(paths).origin.warnings == (WARNING,)
    assert "4,344 hours" in CellStore(paths[:1]).origin.warnings[-1]


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ({"hours": slice(11, 20)}, "10:00 UTC are missing"),
        ({"hours": slice(9, 20)}, "09:00 UTC occurs twice"),
        ({"hours": slice(10, 20), "cells": [0]}, "differ in their cells"),
        ({"hours": slice(10, 20), "albedo": 0.3}, "differ in their settings"),
    ],
)
def test_parts_that_do_not_join_are_refused(second, message, tmp_path):
    weather = SyntheticWeather(era5.GRID, [2019])
    paths = [
        part(weather, tmp_path / "a.nc", slice(10)),
        part(weather, tmp_path / "b.nc", **second),
    ]
    with pytest.raises(InputError, match=message):
        CellStore(paths)


def test_a_part_of_a_later_format_or_a_damaged_one_is_refused(tmp_path):
    path = part(SyntheticWeather(era5.GRID, [2019]), tmp_path / "a.nc", slice(10))
    xr.load_dataset(path).assign_attrs(format_version=99).to_netcdf(path)
    with pytest.raises(InputError, match="format version 99"):
        CellStore([path])
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="cannot be read"):
        CellStore([path])
