"""The same made-up weather, written as each service writes it, must give the same profile."""

import json

import eccodes
import numpy as np
import pandas as pd
import pvlib
import pytest
import xarray as xr

import h2map
from h2map.analyses.registry import load_config
from h2map.config.weather import PvSettings, WeatherSettings, WindSettings
from h2map.errors import InputError
from h2map.profiles.convert import pv_at_point, wind_at_point
from h2map.results.site import read_site
from h2map.weather import grib
from h2map.weather.files import open_files
from h2map.weather.site.formats import format_of, read_record
from h2map.weather.source import WeatherGrid
from h2map.weather.synthetic import SyntheticWeather

LAT, LON = 15.0, 102.0
HOUR = pd.Timedelta(hours=1)


@pytest.fixture(scope="module")
def era5():
    weather = SyntheticWeather(WeatherGrid(LON, LAT, 0.25, 0.25, 1, 1), [2019], 0)
    fields = weather.read(slice(None), np.array([0]))
    return pd.DataFrame({n: v[:, 0] for n, v in fields.items()}, weather.time, dtype=float)


@pytest.fixture(scope="module")
def w(era5):
    """Three weeks in the units of site files, labelled with the end of each hour in UTC."""
    e = era5["2019-03-01":"2019-03-21"]
    speed = np.hypot(e.u100, e.v100)
    columns = {"ghi": e.ssrd / 3600, "bhi": e.fdir / 3600, "dhi": (e.ssrd - e.fdir) / 3600}
    for height in (10, 50, 100):
        columns[f"v{height}"] = speed * np.log(height / e.fsr) / np.log(100 / e.fsr)
    return pd.DataFrame(columns | {"c": e.t2m - 273.15}).round(3)


def csv(columns):
    return pd.DataFrame({n: np.asarray(v) for n, v in columns.items()}).to_csv(index=False)


def parts(time, names=("Year", "Month", "Day", "Hour", "Minute")):
    values = (time.year, time.month, time.day, time.hour, time.minute)
    return dict(zip(names, values, strict=False))


def open_meteo(w):
    return f"latitude,longitude,elevation,utc_offset_seconds\n{LAT},{LON},9,25200\n\n" + csv(
        {
            "time": (w.index + 7 * HOUR).strftime("%Y-%m-%dT%H:%M"),
            "temperature_2m (°F)": w.c * 1.8 + 32,
            "wind_speed_100m (km/h)": w.v100 * 3.6,
            "shortwave_radiation (W/m²)": w.ghi,
            "direct_radiation (W/m²)": w.bhi,
        }
    )


def open_meteo_json(w):
    hourly = {"time": (w.index.as_unit("s").asi8, "unixtime"), "temperature_2m": (w.c, "°C")}
    hourly |= {"wind_speed_100m": (w.v100 / 0.44704, "mp/h")}
    hourly |= {"shortwave_radiation": (w.ghi, "W/m²"), "diffuse_radiation": (w.dhi, "W/m²")}
    return json.dumps(
        {
            "latitude": LAT,
            "longitude": LON,
            "utc_offset_seconds": 25200,
            "hourly_units": {name: unit for name, (_, unit) in hourly.items()},
            "hourly": {name: values.tolist() for name, (values, _) in hourly.items()},
        }
    )


def nsrdb(w, minutes=(30,)):
    w = pd.concat([w.shift(360 + minute, freq="min") for minute in minutes]).sort_index()
    head = "Source,Location ID,City,State,Country,Latitude,Longitude,Time Zone,Elevation,"
    head += f"Local Time Zone\nNSRDB,1,-,-,-,{LAT},{LON},7,9,7\n"
    return head + csv(parts(w.index) | {"GHI": w.ghi, "DHI": w.dhi, "Temperature": w.c})


def nsrdb_half_hourly(w):
    return nsrdb(w, (15, 45))


def sam(w):
    head = f"Source,Latitude,Longitude,Time Zone\nTMY3,{LAT},{LON},7\n"
    time = parts(w.index + 6 * HOUR, ("Year", "Month", "Day", "Hour"))
    return head + csv(time | {"GHI": w.ghi, "DHI": w.dhi, "Tdry": w.c})


def toolkit(w):
    head = f"SiteID,1,Site Timezone,7,Data Timezone,0,Longitude,{LON},Latitude,{LAT}\n"
    speeds = {f"wind speed at {h}m (m/s)": w[f"v{h}"] for h in (10, 50, 100)}
    return head + csv(parts(w.index - HOUR / 2) | speeds)


def epw(w):
    head = f"LOCATION,A,-,THA,x,1,{LAT},{LON},7,9\n" + "COMMENTS,0\n" * 6 + "DATA PERIODS,1,1\n"
    start = w.index + 6 * HOUR
    given = {0: 1990 + start.month, 1: start.month, 2: start.day, 3: start.hour + 1}
    given |= {6: w.c, 13: w.ghi, 15: w.dhi, 21: w.v10}
    return head + csv({i: given.get(i, 0 * w.c) for i in range(35)}).split("\n", 1)[1]


def pvgis(w):
    head = f"Latitude (decimal degrees): {LAT}\nLongitude (decimal degrees): {LON}\n"
    head += "Elevation (m): 9\nIrradiance Time Offset (h): 0.5\nmonth,year\n1,2007\n"
    time = (w.index - HOUR).strftime("%Y%m%d:%H%M")
    body = csv({"time(UTC)": time, "T2m": w.c, "G(h)": w.ghi, "Gd(h)": w.dhi})
    return head + body + "\nT2m: 2-m air temperature (degree Celsius)\nPVGIS (c) European Union\n"


def power(w, clock="LST"):
    head = f"-BEGIN HEADER-\nNASA/POWER\nDates (month/day/year): 03/01/2019 in {clock}\n"
    head += f"Location: Latitude  {LAT}   Longitude {LON}\n"
    head += "ALLSKY_SFC_SW_DWN     All Sky Irradiance (MJ/hr)\n-END HEADER-\n"
    time = parts(w.index + (6 if clock == "LST" else -1) * HOUR, ("YEAR", "MO", "DY", "HR"))
    sunlight = {"ALLSKY_SFC_SW_DWN": w.ghi * 0.0036, "ALLSKY_SFC_SW_DIFF (Wh/m^2)": w.dhi}
    return head + csv(time | sunlight | {"T2M": w.c, "WS10M": w.v10, "WS50M": w.v50})


def power_utc(w):
    return power(w, "UTC")


def cds_series(w):
    fields = {"u100": w.v100 * 0.6, "v100": w.v100 * 0.8, "t2m": w.c + 273.15}
    fields |= {"ssrd": w.ghi * 3600, "fdir": w.bhi * 3600}
    place = {"latitude": 0 * w.c + LAT, "longitude": 0 * w.c + LON}
    return csv({"valid_time": w.index} | fields | place)


def plain(w):
    return csv({"Time": w.index, "GHI": w.ghi, "Temperature (°C)": w.c})


def read(folder, *texts, **settings):
    paths = [folder / f"{number}.txt" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    site, origin = read_site(paths, "THA", load_config(settings, where="the test"))
    profile = site.profile
    return pd.DataFrame({"pv": profile.pv, "wind": profile.wind}, profile.time), origin.warnings


def as_era5(era5, time):
    fields = dict(era5.loc[time].items())
    pv = pv_at_point(fields, time, LON, LAT, PvSettings(), 0.2)
    return pd.DataFrame({"pv": pv, "wind": wind_at_point(fields, WindSettings())}, time)


BOTH = [open_meteo, open_meteo_json, power, power_utc, cds_series]


@pytest.mark.parametrize(
    ("write", "technologies"),
    [(write, ["pv", "wind"]) for write in BOTH]
    + [(write, ["pv"]) for write in (nsrdb, nsrdb_half_hourly, sam, pvgis)]
    + [(toolkit, ["wind"])],
)
def test_each_format_gives_the_profile_of_era5(tmp_path, era5, w, write, technologies):
    found, notes = read(tmp_path, write(w))
    expected = as_era5(era5, w.index)
    assert found.index.equals(w.index)
    for name in technologies:
        assert found[name].sum() == pytest.approx(
            expected[name].sum(), rel=0.02 if name == "pv" else 0.05
        )
        assert (found[name] - expected[name]).abs().max() < 0.05
    assert any("is not built" in note for note in notes) == (len(technologies) == 1)


def test_a_typical_year_of_mixed_years_with_wind_at_10_m(tmp_path, era5, w):
    moved = w.shift(-5, freq="D")
    found, notes = read(tmp_path, epw(moved))
    assert found.index.equals(moved.index)
    assert found.pv.sum() == pytest.approx(as_era5(era5, w.index).pv.sum(), rel=0.03)
    assert "typical year" in notes[0] and "scaled up from 10 m" in notes[1]


def test_srw_is_local_time_and_another_year_is_matched_by_date(tmp_path, era5, w):
    speed = np.roll(np.hypot(era5.u100, era5.v100), 6)
    head = f"1,A,-,-,2013,{LAT},{LON},9,1,8760\nx\nSpeed,Direction\nm/s,degrees\n100,100\n"
    found, notes = read(tmp_path, nsrdb(w), head + "".join(f"{v:.3f},9\n" for v in speed))
    assert (found - as_era5(era5, w.index)).abs().max().max() < 0.05
    assert any("matched by date" in note for note in notes)


def test_global_radiation_alone_is_split_and_needs_coordinates(tmp_path, era5, w):
    with pytest.raises(InputError, match="--lat and --lon"):
        read(tmp_path, plain(w))
    found, notes = read(tmp_path, plain(w), weather={"latitude": LAT, "longitude": LON})
    assert found.pv.sum() == pytest.approx(as_era5(era5, w.index).pv.sum(), rel=0.02)
    assert any("Erbs" in note for note in notes)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda w: power(w.assign(c=w.c.mask(w.index.day == 3, -999))), "t2m is missing in 24"),
        (lambda w: open_meteo(w.drop(w.index[30])), "is followed by"),
        (lambda w: open_meteo(w).replace("25200", "0"), "cannot be real"),
        (lambda w: open_meteo(w).replace("km/h", "Bft"), "unit of"),
        (lambda w: open_meteo_json(w)[:5000], "not a whole JSON"),
    ],
)
def test_bad_weather_gets_a_message(tmp_path, w, spoil, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, spoil(w))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_by_a_spreadsheet_reads_the_same(tmp_path, w, encoding):
    expected, _ = read(tmp_path, open_meteo(w))
    path = tmp_path / "saved.csv"
    path.write_text(open_meteo(w).replace(",", ";").replace(".", ","), encoding=encoding)
    with pytest.warns(UserWarning):
        plant = h2map.size_plant(path, "THA")
    assert plant["pv_flh"] == pytest.approx(8760 * expected.pv.mean(), rel=1e-3)


def test_a_profile_with_weather_beside_it_stays_a_profile(tmp_path):
    (tmp_path / "p.csv").write_text("time,pv,wind,ghi,wind_speed\n2019-01-01 00:00,0,0,0,0\n")
    assert format_of(tmp_path / "p.csv") is None


def test_a_site_file_as_the_source_of_a_run_names_the_way_on(tmp_path, w):
    (tmp_path / "w.csv").write_text(open_meteo(w), encoding="utf-8")
    with pytest.raises(InputError, match=r"weather of one site.*h2map site"):
        open_files([tmp_path / "w.csv"])


@pytest.mark.parametrize("at_10_m", [False, True])
def test_era5_without_roughness_runs_with_a_warning(tmp_path, era5, w, at_10_m):
    e = era5.loc[w.index]
    table = e.drop(columns="fsr").assign(**({"u10": w.v10, "v10": 0.0} if at_10_m else {}))
    data = xr.Dataset.from_dataframe(table.rename_axis("time"))
    data.assign_coords(latitude=LAT, longitude=LON).to_netcdf(tmp_path / "a.nc")
    weather = open_files([tmp_path / "a.nc"])
    assert any("no surface roughness" in warning for warning in weather.warnings)
    fields = {n: v[:, 0] for n, v in weather.read(slice(None), np.array([0])).items()}
    expected = as_era5(era5, w.index)
    found = wind_at_point(fields, WindSettings())
    assert found.sum() == pytest.approx(expected.wind.sum(), rel=0.001 if at_10_m else 0.05)
    site, _ = read_site([tmp_path / "a.nc"], "THA", load_config({}, where="the test"))
    np.testing.assert_allclose(site.profile.wind, found, atol=1e-3)
    np.testing.assert_allclose(site.profile.pv, expected.pv, atol=1e-5)


def test_the_grib_reader_agrees_with_eccodes_on_real_era5(reference_data):
    path = reference_data / "era5-formats" / "real-era5.grib"
    layers, compared = {layer.field: layer for layer in grib.scan(path, "real")}, 0
    with path.open("rb") as file:
        while (message := eccodes.codes_grib_new_from_file(file)) is not None:
            keys = ("shortName", "validityDate", "validityTime")
            name, date, clock = (eccodes.codes_get(message, key) for key in keys)
            if layer := layers.get({"2t": "t2m", "10u": "u10", "10v": "v10"}.get(name)):
                keys = ("latitudes", "longitudes", "values")
                lat, lon, values = (eccodes.codes_get_array(message, key) for key in keys)
                order, cells = np.lexsort((lon, lat)), np.arange(layer.grid.size)
                hour = layer.time.get_loc(pd.Timestamp(f"{date} {clock:04d}"))
                found = layer.read(np.array([hour]), cells)[0]
                np.testing.assert_allclose(found, values[order], rtol=1e-6, atol=1e-6)
                np.testing.assert_allclose(layer.grid.centres(cells)[1], lat[order], atol=2e-3)
                compared += 1
            eccodes.codes_release(message)
    assert compared == sum(len(layer.time) for layer in layers.values()) >= 48


@pytest.mark.parametrize(
    "names",
    [
        ["nsrdb-cambodia-2016.csv", "wind-toolkit-cambodia-2016.csv"],
        ["amsterdam.epw"],
        ["open-meteo-minnesota.csv"],
    ],
)
def test_real_files_run_as_published(reference_data, names):
    with pytest.warns(UserWarning):
        plant = h2map.size_plant([reference_data / "site-weather" / n for n in names], "KHM")
    assert 2 < plant["lcoh_usd_per_kg"] < 20 and plant["wind_flh"] > 1000


@pytest.mark.parametrize("name", ["nsrdb-cambodia-2016.csv", "amsterdam.epw"])
def test_pv_on_real_files_is_near_pvlib_and_peaks_with_it(reference_data, name):
    path = reference_data / "site-weather" / name
    if name.endswith("epw"):
        data, _ = pvlib.iotools.read_epw(path, coerce_year=2019)
        data.index += HOUR / 2
    else:
        data, _ = pvlib.iotools.read_nsrdb_psm4(path)
    record = read_record(path, WeatherSettings(), None)
    position = pvlib.solarposition.get_solarposition(data.index, record.lat, record.lon)
    tilt = 0.87 * record.lat if record.lat <= 25 else 40  # atlite's latitude_optimal
    plane = pvlib.irradiance.get_total_irradiance(
        tilt,
        180,
        position.apparent_zenith,
        position.azimuth,
        data.dni,
        data.ghi,
        data.dhi,
        albedo=0.2,
    ).poa_global
    cell = pvlib.temperature.faiman(plane, data.temp_air, data.wind_speed)
    theirs = 0.85 * pvlib.pvsystem.pvwatts_dc(plane, cell, 1, -0.004)
    profile = read_site([path], "KHM", load_config({}, where="the test"))[0].profile
    ours = pd.Series(profile.pv, profile.time)
    theirs.index = theirs.index.tz_convert(None).floor("h") + HOUR
    peaks = [each.groupby(each.index.hour).mean().idxmax() for each in (ours, theirs)]
    print(name, ours.sum(), theirs.sum(), peaks, ours.corr(theirs))
    assert peaks[0] == peaks[1] and ours.corr(theirs) > 0.99
    assert ours.sum() == pytest.approx(theirs.sum(), rel=0.2)
