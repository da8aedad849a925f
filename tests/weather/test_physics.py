"""Weather that cannot be real stops the conversion, and real extremes do not."""

import numpy as np
import pandas as pd
import pytest
from support import era5

from h2map.config.weather import PvSettings, WeatherSettings, WindSettings
from h2map.errors import InputError
from h2map.profiles.cells import CellStore
from h2map.profiles.convert import convert_cells, measure_cells
from h2map.weather.files import open_files
from h2map.weather.physics.check import Inspector, check_point
from h2map.weather.source import WeatherGrid
from h2map.weather.synthetic import SyntheticWeather

SUN, WIND = era5.RADIATION, ("u100", "v100")


def each(names, change):
    return lambda fields: fields | {name: change(fields[name]) for name in names if name in fields}


def times(names, factor):
    return each(names, lambda values: values * factor)


def shifted(names, hours):
    return each(names, lambda values: np.roll(values, hours, axis=0))


def taken(**sources):
    return lambda fields: fields | {name: fields[source] for name, source in sources.items()}


def by_days(change, hours=24):
    return lambda v: change(v.reshape(-1, hours, *v.shape[1:])).reshape(v.shape)


def packed(values):
    return np.rint((values - values.min()) / np.ptp(values) * 65532 - 32766)


def speed_twice(fields):
    return fields | dict.fromkeys(WIND, np.hypot(fields["u100"], fields["v100"]))


FAULTS = {
    "watts": (times(SUN, 1 / 3600), "ssrd averages .* W/m²"),
    "kilojoules": (times(SUN, 1e-3), "ssrd averages .* kJ/m²"),
    "megajoules": (times(SUN, 1e-6), "ssrd averages .* MJ/m²"),
    "fdir in watts": (times(["fdir"], 1 / 3600), "fdir averages .* W/m²"),
    "ssr in watts": (times(["ssr"], 1 / 3600), "ssr averages .* W/m²"),
    "tisr in watts": (times(["tisr"], 1 / 3600), "tisr averages .* W/m²"),
    "joules twice": (times(SUN, 3600), "ssrd is .* multiplied by 3,600"),
    "running sums": (each(SUN, by_days(lambda v: v.cumsum(axis=1))), "ssrd is .* running sums"),
    "daily sums": (each(SUN, by_days(lambda v: v * 0 + v.sum(1, keepdims=True))), "whole day"),
    "3-hourly sums": (each(SUN, by_days(lambda v: v * 0 + v.sum(1, keepdims=True), 3)), "3 or"),
    "3-hourly means": (each(SUN, by_days(lambda v: v * 0 + v.mean(1, keepdims=True), 3)), "3 or"),
    "local time": (shifted(era5.UNITS, 7), "7 hours too late.* not UTC"),
    "an hour late": (shifted(SUN, 1), "1 hour too late"),
    "hour-beginning": (shifted(SUN, -1), "start of its hour"),
    "air in local time": (shifted(["t2m", *WIND], 8), "t2m peaks .* not UTC"),
    "ssrd and fdir": (taken(ssrd="fdir", fdir="ssrd"), "fdir is .* mixed up"),
    "ssrd and ssr": (taken(ssrd="ssr", ssr="ssrd"), "ssr is .* mixed up"),
    "fdir and ssr": (taken(fdir="ssr", ssr="fdir"), "fdir is .* holds ssr"),
    "tisr as ssrd": (taken(ssrd="tisr"), "ssrd is 100% .* holds tisr"),
    "ssrd as tisr": (taken(tisr="ssrd"), "tisr differs .* mixed up"),
    "ssrd as fdir": (taken(fdir="ssrd"), "fdir is 100% of ssrd"),
    "speed twice": (speed_twice, "u100 equals v100"),
    "celsius": (each(["t2m"], lambda v: v - 273.15), "t2m is 2.* °C"),
    "fahrenheit": (each(["t2m"], lambda v: v * 1.8 - 459.67), "t2m is .* °F"),
    "km/h": (lambda f: with_speed(6 * 3.6)(f), "u100 and v100 give .* 21.\\d m/s.* km/h"),
    "cm/s": (times(WIND, 100), "u100 is .* cm/s"),
    "log-roughness": (each(["fsr"], np.log), "fsr is -.* logarithm"),
    "roughness in cm": (times(["fsr"], 100), "fsr is .* cm"),
    "packed wind": (each(WIND, packed), "u100 is .* packed"),
    "packed sun": (each(SUN, packed), "ssrd is .* packed"),
    "fill": (each(["ssrd"], lambda v: v * 0 - 9999), "ssrd is -9,999 .* fill value"),
    "nan": (times(["v100"], np.nan), "v100 has no number"),
    "constant": (each(["t2m"], lambda v: v * 0 + 290), "t2m stays at 290"),
    "no wind": (times(WIND, 0), "u100 stays at"),
    **{f"no {name}": (times([name], 0), f"{name} .* empty") for name in (*SUN, "fsr", "t2m")},
}


def point(lon=105.0, lat=10.0, start=0, days=365, seed=0):
    weather = SyntheticWeather(WeatherGrid(lon, lat, 1, 1, 1, 1), [2019], seed)
    hours = slice(24 * start, 24 * (start + days))
    fields = {name: values[:, 0] for name, values in weather.read(hours, np.arange(1)).items()}
    return fields, weather.time[hours], lon, lat, "site.epw"


def convert(paths, folder, check=True):
    weather, part = open_files(paths), folder / "part.nc"
    cells = range(weather.grid.size)
    convert_cells(weather, cells, slice(None), PvSettings(), WindSettings(), 0.2, part, None, check)
    return CellStore([part])


def write(data, path, spoil=dict):
    fields = spoil({name: values.to_numpy() for name, values in data.items()})
    data.copy(data=fields).to_netcdf(path)
    return path


def inspect(weather, spoil=dict):
    cells = np.arange(weather.grid.size)
    inspector = Inspector(weather, cells, stop=False)
    inspector.inspect(spoil(weather.read(slice(None), cells)), weather.time, is_last=True)
    return inspector.warnings


@pytest.mark.parametrize("fault", FAULTS)
def test_one_spoiled_month_stops_the_conversion_and_is_named(fault, tmp_path):
    spoil, message = FAULTS[fault]
    good = write(era5.dataset(start="2019-05-27", hours=120), tmp_path / "may.nc")
    bad = write(era5.dataset(start="2019-06-01", hours=720), tmp_path / "june.nc", spoil)
    with pytest.raises(InputError, match=rf"june\.nc\. From 2019-06.*{message}.*weather\.check"):
        convert([good, bad], tmp_path)
    assert not (tmp_path / "part.nc").exists()


def test_one_spoiled_day_among_daily_files_is_named(tmp_path):
    paths = [
        write(era5.dataset(start=f"2019-03-0{day}", hours=24), tmp_path / f"{day}.nc", spoil)
        for day, spoil in enumerate([dict, dict, shifted(SUN, 2), dict], start=1)
    ]
    with pytest.raises(InputError, match=r"3\.nc.*2 hours too late"):
        measure_cells(open_files(paths), [0, 1], slice(None), PvSettings(), 0.2)


def test_a_late_fault_is_found_in_weather_that_is_read_in_pieces(tmp_path, monkeypatch):
    monkeypatch.setattr("h2map.profiles.reader.READ_VALUES", 12 * 100)
    data = era5.dataset(hours=400)
    data["ssrd"][300:] /= 3600
    with pytest.raises(InputError, match="From 2019-01-14"):
        convert([write(data, tmp_path / "a.nc")], tmp_path)


@pytest.mark.parametrize("axis", [1, 2])
def test_a_flipped_map_stops(axis, tmp_path):
    data = era5.dataset(WeatherGrid(92, -11, 12, 10, 5, 5), hours=96)
    with pytest.raises(InputError, match="longitudes"):
        convert([write(data, tmp_path / "a.nc", each(SUN, lambda v: np.flip(v, axis)))], tmp_path)


@pytest.mark.parametrize("place", [(-105, 30), (120, 30), (105, -30)])
def test_a_point_in_the_wrong_place_stops_even_without_tisr(place):
    fields, time, *_ = point(105, 30)
    with pytest.raises(InputError, match=r"site\.epw.*longitudes"):
        check_point({"ssrd": fields["ssrd"]}, time, *place, "site.epw")


def test_renamed_wind_at_10_m_is_refused(tmp_path):
    data = era5.dataset()
    data["u100"].attrs["long_name"] = "10 metre U wind component"
    with pytest.raises(InputError, match="must be the wind at 100 m"):
        open_files([write(data, tmp_path / "a.nc")])


def test_without_the_check_the_fault_is_a_stored_warning(tmp_path):
    path = write(era5.dataset(), tmp_path / "a.nc", FAULTS["watts"][0])
    assert sum("W/m²" in text for text in convert([path], tmp_path, False).origin.warnings) == 1
    assert "check" not in WeatherSettings().model_dump()
    assert WeatherSettings(check=False).model_dump()["check"] is False


def test_a_few_bad_cells_or_hours_are_gaps_with_their_field_and_value(tmp_path):
    data = era5.dataset(hours=240)
    data["t2m"][:, -1, 0], data["v100"][7, -1, 1], data["ssrd"][:, -1, 2] = -9999, np.nan, 0
    store = convert([write(data, tmp_path / "a.nc")], tmp_path)
    assert np.argwhere(np.isnan(store.read(store.cells)).any(axis=2)).tolist() == [
        [0, 0],
        [0, 2],
        [1, 1],
    ]
    assert store.gap("pv", 0) == "t2m is -9,999 K" and "ssrd is 0" in store.gap("pv", 2)
    assert store.gap("wind", 1) == "v100 is not a number"


def with_speed(mean_m_per_s):
    return lambda f: times(WIND, mean_m_per_s / np.hypot(f["u100"], f["v100"]).mean())(f)


def desert(fields):
    light = 0.86 * fields["tisr"]
    hot = fields["t2m"] - fields["t2m"].mean() + 314
    return fields | {"ssrd": light, "fdir": 0.93 * light, "ssr": 0.6 * light, "t2m": hot}


def afternoon_storms(fields):
    return times(SUN[:3], np.where(np.arange(len(fields["ssrd"])) % 24 > 5, 0.25, 1))(fields)


@pytest.mark.parametrize(
    ("where", "climate"),
    [
        ({"lon": 15, "lat": 78}, dict),
        ({"lon": 0, "lat": -90}, each(["t2m"], lambda v: v - 30)),
        ({"lon": 180.25, "lat": -17}, dict),
        ({"lon": -68, "lat": -23}, desert),
        ({"lon": -70, "lat": -52}, with_speed(14)),
        ({"lon": 142, "lat": -67}, with_speed(20)),
        ({"lon": 125, "lat": 12, "days": 2}, with_speed(45)),
        ({"lon": 125, "lat": 12, "days": 2}, times(SUN[:3], 0.03)),
        ({"lon": 114, "lat": 1}, with_speed(0.8)),
        ({}, afternoon_storms),
        ({}, each(SUN, lambda v: v - 2)),
        ({}, lambda f: f | {"u100": np.hypot(f["u100"], f["v100"]), "v100": f["v100"] * 0}),
    ],
)
def test_real_extremes_pass(where, climate):
    fields, *rest = point(**where)
    assert check_point(climate(fields), *rest) == []


def test_synthetic_weather_passes_all_over_the_earth():
    assert inspect(SyntheticWeather(WeatherGrid(-170, -88, 70, 25, 5, 8), [2020])) == []


@pytest.mark.parametrize(
    "name",
    [
        "berlin/era5-2017.nc",
        "era5-formats/north-sea-point-2019.nc",
        "era5-formats/atlite-cutout-portugal.nc",
    ],
)
def test_real_weather_passes_whole_and_in_short_pieces_but_not_spoiled(name, reference_data):
    weather = open_files([reference_data / name])
    assert inspect(weather) == []
    fields, (lon, lat) = weather.read(slice(None), np.arange(1)), weather.grid.centres(0)
    for start in range(0, len(weather.time), 97):
        hours = slice(start, start + 5 + start % 400)
        piece = {field: values[hours, 0] for field, values in fields.items()}
        assert check_point(piece, weather.time[hours], lon, lat, name) == []
    for hours in (-1, 1):
        assert "1 hour too" in inspect(weather, shifted(SUN, hours))[0]
    if len(weather.time) > 24:
        assert "km/h" in inspect(weather, times(WIND, 3.6))[0]


def test_spoiled_weather_stops_and_clean_weather_passes_anywhere():
    random = np.random.default_rng(13)
    # These need a clear daily cycle, cloudy hours or enough wind, which not every month has.
    sure = sorted(FAULTS.keys() - {"air in local time", "fdir and ssr", "km/h"})
    for seed in range(120):
        lon, lat = random.uniform(-180, 180), random.uniform(-55, 55)
        fields, time, *rest = point(lon, lat, random.integers(270), 90, seed)
        assert check_point(fields, time, *rest) == []
        month, fault = time.month == pd.Timestamp(time[1080]).month, random.choice(sure)
        spoiled = FAULTS[fault][0]({name: values[month] for name, values in fields.items()})
        for name, values in spoiled.items():
            fields[name][month] = values
        assert check_point(fields, time, *rest, stop=False), (fault, lon, lat)
