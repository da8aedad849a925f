from dataclasses import replace

import geopandas as gpd
import numpy as np
import pytest
from pydantic import ValidationError
from shapely import box
from support import era5
from support.atlases import write_atlas

from h2map.config.schema import Config
from h2map.config.weather import GenericTurbine, PvSettings, WindSettings
from h2map.errors import InputError
from h2map.profiles.adjustment import Adjustment
from h2map.profiles.cells import CellStore
from h2map.profiles.convert import convert_cells, measure_cells
from h2map.profiles.means import read_means, write_means
from h2map.profiles.turbines import power_curve
from h2map.weather.devices import check_devices
from h2map.weather.files import open_files
from h2map.weather.source import WeatherGrid
from h2map.weather.synthetic import SyntheticWeather
from h2map.workflow.bias import adjust_cells

GRID, BOUNDS, CELLS = (
    WeatherGrid(100.25, 10.25, 0.5, 0.5, 3, 1),
    (100, 10, 101.5, 10.5),
    np.arange(3),
)
REGIONS = gpd.GeoDataFrame({"country": ["THA"]}, geometry=[box(*BOUNDS)])
WEATHER = SyntheticWeather(GRID, [2019])
ALL = slice(None)


def adjusted(folder, weather=WEATHER, atlases=(), bias=(), **sections):
    """The adjustment and the converted cells, by way of the files that the workflow stores."""
    files = {k: str(write_atlas(folder / f"{k}.tif", v, BOUNDS)) for k, v in dict(atlases).items()}
    config = Config(bias=files | dict(bias), **sections)
    paths = [folder / "late.parquet", folder / "early.parquet"]
    for hours, path in zip([slice(5, None), slice(5)], paths, strict=True):
        write_means(measure_cells(weather, CELLS, hours, config.pv, 0.2), path)
    adjust_cells(config, REGIONS, GRID, read_means(paths)).write(folder / "adjustment.parquet")
    adjustment = Adjustment.read(folder / "adjustment.parquet")
    return adjustment, converted(folder, config.pv, config.wind, weather, adjustment)


def converted(folder, pv=None, wind=None, weather=WEATHER, adjustment=None):
    pv, wind, path = pv or PvSettings(), wind or WindSettings(), folder / "part.nc"
    convert_cells(weather, CELLS, ALL, pv, wind, 0.2, path, adjustment)
    store = CellStore([path])
    return *store.read(CELLS), store.origin


def speeds(means_at_100_m, height_m):
    """Hourly speeds (cell, hour) at a height, scaled to these means."""
    fields = {name: v.T.astype(float) for name, v in WEATHER.read(ALL, CELLS).items()}
    speed = np.hypot(fields["u100"], fields["v100"])
    speed *= (means_at_100_m / speed.mean(axis=1))[:, None]
    return speed * np.log(height_m / fields["fsr"]) / np.log(100 / fields["fsr"])


def through(curve, speed):
    return np.interp(speed, curve["V"], curve["POW"] / curve["P"])


@pytest.mark.parametrize("losses", [0.85, 0.7])
def test_pv_takes_the_mean_of_the_atlas_whatever_the_correction_factor(losses, tmp_path):
    atlases, settings = {"pv": [3.6, 3.84, 4.08]}, {"correction_factor": losses}
    _, (pv, wind, origin) = adjusted(tmp_path, atlases=atlases, pv=settings)
    assert pv.mean(axis=1, dtype=float) == pytest.approx([0.15, 0.16, 0.17], rel=1e-5)
    np.testing.assert_array_equal(wind, converted(tmp_path)[1])
    assert origin.label.endswith("2019; PV scaled to a synthetic atlas")


def test_wind_speed_is_scaled_before_the_power_curve(tmp_path):
    _, (pv, wind, _) = adjusted(tmp_path, atlases={"wind": [4, 5, 6]}, wind={"hub_height_m": 120})
    curve = power_curve("Vestas_V112_3MW", WindSettings())
    np.testing.assert_allclose(wind, 0.88 * through(curve, speeds([4, 5, 6], 120)), atol=1e-5)
    np.testing.assert_array_equal(pv, converted(tmp_path)[0])


def test_the_class_follows_the_corrected_speed_at_the_hub(tmp_path):
    atlas, settings = [10, 9.02, 8.02], WindSettings(turbine="by-class", hub_height_m=80)
    adjustment, (_, wind, _) = adjusted(tmp_path, atlases={"wind": atlas}, wind=settings)
    at_hub = speeds(atlas, 80)
    assert adjustment.of("wind", "hub_speed_m_per_s") == pytest.approx(at_hub.mean(axis=1))
    for cell, rotor in enumerate([77, 82.5, 100]):
        assert adjustment.of("wind", "turbine")[cell] == f"generic 2 MW with a {rotor} m rotor"
        curve = power_curve(GenericTurbine(rated_mw=2, rotor_diameter_m=rotor), settings)
        np.testing.assert_allclose(wind[cell], 0.88 * through(curve, at_hub[cell]), atol=1e-5)


def test_classes_need_no_atlas_and_no_whole_year_but_an_atlas_does(tmp_path):
    weather = open_files([era5.write_netcdf(era5.dataset(GRID), tmp_path / "day.nc")])
    name = "Enercon_E126_7500kW"
    classes = [{"turbine": name}, {"above_m_per_s": 30, "turbine": "Vestas_V90_3MW"}]
    _, (_, wind, origin) = adjusted(
        tmp_path, weather, wind={"turbine": "by-class", "classes": classes}
    )
    _, expected, plain = converted(tmp_path, wind=WindSettings(turbine=name), weather=weather)
    assert np.array_equal(wind, expected) and origin == plain
    with pytest.raises(InputError, match="less than a year"):
        adjusted(tmp_path, weather, {"pv": 4})


def test_an_uncovered_cell_stops_the_run_or_is_warned_of(tmp_path):
    atlases = {"pv": [4, 4, np.nan]}
    with pytest.raises(InputError, match=r"1 of 3 cells, first at longitude 101\.25.*uncovered"):
        adjusted(tmp_path, atlases=atlases)
    adjustment, (pv, _, origin) = adjusted(tmp_path, atlases=atlases, bias={"uncovered": "warn"})
    assert adjustment.of("pv", "flag").tolist() == ["", "", "uncovered"]
    assert any("is not corrected" in text for text in origin.warnings)
    np.testing.assert_array_equal(pv[2], converted(tmp_path)[0][2])


def test_implausible_and_clipped_factors_are_flagged(tmp_path):
    adjustment, (pv, _, origin) = adjusted(tmp_path, atlases={"pv": [2, 4, 7.9]})
    assert adjustment.of("pv", "flag").tolist() == ["implausible", "", "implausible clipped"]
    assert pv.max() == 1 and pv[2].mean() < 7.9 / 24
    assert all(text in " ".join(origin.warnings) for text in ["0.8 to 1.25 in 2 of 3", "capped"])


def test_missing_weather_stays_missing_and_a_real_atlas_is_named(tmp_path):
    means = measure_cells(WEATHER, CELLS, ALL, PvSettings(), 0.2)
    path = write_atlas(tmp_path / "a.tif", 4, BOUNDS, synthetic=0)
    gappy = replace(means, pv=means.pv * [1, np.nan, 1])
    adjustment = adjust_cells(Config(bias={"pv": str(path)}), REGIONS, GRID, gappy)
    assert adjustment.of("pv", "flag").tolist() == ["", "no_weather", ""]
    assert adjustment.correction == "PV scaled to the Global Solar Atlas"
    data = era5.dataset(GRID)
    data["u100"][3, 0, 1] = -9999
    weather = open_files([era5.write_netcdf(data, tmp_path / "day.nc")])
    speed = measure_cells(weather, CELLS, ALL, PvSettings(), 0.2).speed_m_per_s
    assert np.isnan(speed).tolist() == [False, True, False]


@pytest.mark.parametrize("mean_m_per_s", [6, 8, 10])
@pytest.mark.parametrize(
    ("name", "rotor_m"),
    [("Vestas_V112_3MW", 112), ("Vestas_V90_3MW", 90), ("Siemens_SWT_2300kW", 93)],
)
def test_the_generic_curve_yields_about_as_much_as_real_ones(name, rotor_m, mean_m_per_s):
    real = power_curve(name, WindSettings())
    size = GenericTurbine(rated_mw=real["P"], rotor_diameter_m=rotor_m)
    generic = power_curve(size, WindSettings())
    rayleigh = mean_m_per_s * np.sqrt(-4 / np.pi * np.log(np.linspace(1e-4, 1, 5000)))
    assert through(generic, rayleigh).mean() == pytest.approx(through(real, rayleigh).mean(), 0.04)
    assert through(generic, [2.9, 24, 25.1]) == pytest.approx([0, 1, 0], abs=1e-4)


@pytest.mark.parametrize(
    "keys",
    [
        {"bias": {"pv": "download"}},
        {"bias": {"wind": ["download", "a.tif"]}},
        {"bias": {"pv_plausible": [1.2, 0.8]}},
        {"wind": {"classes": [{"above_m_per_s": 8, "turbine": "Vestas_V90_3MW"}]}},
    ],
)
def test_settings_that_make_no_sense_are_refused(keys):
    with pytest.raises(ValidationError):
        Config(**keys)


def test_misspelt_turbines_get_the_nearest_name():
    with pytest.raises(InputError, match="mean by-class"):
        check_devices(PvSettings(), WindSettings(turbine="by_class"))
    with pytest.raises(InputError, match=r"wind\.classes.*mean Vestas_V90_3MW"):
        check_devices(PvSettings(), WindSettings(turbine="by-class", classes=[{"turbine": "V90"}]))
