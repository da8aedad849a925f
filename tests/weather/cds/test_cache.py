import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import era5

from h2map.errors import H2mapError, InputError
from h2map.weather import packing
from h2map.weather.cds import cache
from h2map.weather.cds.extracts import Extract, months_of
from h2map.weather.cds.fetch import download_months
from h2map.weather.cds.reader import CachedWeather
from h2map.weather.files import open_files
from h2map.weather.source import WeatherGrid
from h2map.weather.synthetic import WARNING, SyntheticWeather

JANUARY, FEBRUARY = (2020, 1), (2020, 2)
SMALL = WeatherGrid.covering((-0.3, -0.3, 0.3, 0), 0.3)
LARGE = WeatherGrid.covering((-0.9, -0.6, 0.6, 0.9), 0.3)


def assert_is_synthetic_weather(weather, hours=slice(None)):
    truth = SyntheticWeather(weather.grid, [2020])
    cells = np.arange(weather.grid.size)[::-1]
    found, time = weather.read(hours, cells), weather.time[hours]
    for field, values in truth.read(slice(0, 24 * 60), cells).items():
        expected = values[truth.time.get_indexer(time)]
        np.testing.assert_allclose(found[field], expected, rtol=0, atol=1e-4 * values.max())


def test_months_are_cropped_from_extracts_of_different_areas(cds, downloads):
    download_months(downloads, LARGE, [JANUARY])
    download_months(downloads, SMALL, [JANUARY, FEBRUARY])
    assert [request["month"] for request in cds.submitted] == [["01"], ["02"]]
    root = cache.root_of(downloads)
    weather = CachedWeather(
        SMALL, {month: cache.find(root, Extract.of(SMALL, month)) for month in [JANUARY, FEBRUARY]}
    )
    assert weather.time.equals(pd.date_range("2020-01-01", "2020-02-29 23:00", freq="h"))
    assert_is_synthetic_weather(weather, slice(700, 800))
    assert weather.synthetic and "synthetic" in weather.label and weather.warnings == (WARNING,)
    with pytest.raises(H2mapError, match="has no ERA5 of 2020-02"):
        cache.open_cached(downloads, LARGE, [(2020, 1), FEBRUARY])


@pytest.mark.parametrize("bounds", [(179.5, 0, 180.5, 0.3), (180.3, 3, 180.3, 3)], ids=str)
def test_odd_grids_come_back_as_asked(cds, downloads, bounds):
    grid = WeatherGrid.covering(bounds, 0.3)
    download_months(downloads, grid, [FEBRUARY])
    weather = cache.open_cached(downloads, grid, [FEBRUARY])
    assert weather.grid == grid
    assert_is_synthetic_weather(weather)


def test_only_unmarked_grib_is_called_era5_and_a_changed_file_is_refused(cds, downloads):
    download_months(downloads, SMALL, [FEBRUARY])
    path = Extract.of(SMALL, FEBRUARY).path(cache.root_of(downloads))
    path.write_bytes(path.read_bytes().replace(b"synt", b"0001"))
    weather = cache.open_cached(downloads, SMALL, [FEBRUARY])
    assert weather.label == "ERA5 at 0.3° from the Copernicus Climate Data Store"
    assert (weather.synthetic, weather.warnings) == (False, ())
    path.write_bytes(path.read_bytes()[:12000])
    with pytest.raises(InputError, match="changed since its download"):
        cache.open_cached(downloads, SMALL, [FEBRUARY])


def test_may_hold_wants_a_finished_extract_for_every_month(downloads):
    *paths, last = (Extract.of(SMALL, m).path(cache.root_of(downloads)) for m in months_of([2020]))
    for path in [*paths, last.with_name(f".{last.stem}.part.grib")]:
        path.parent.mkdir(parents=True)
        path.touch()
    assert not cache.may_hold(downloads, 0.3, [2020])
    last.touch()
    assert cache.may_hold(downloads, 0.3, [2020])
    assert not cache.may_hold(downloads, 0.25, [2020])
    assert not cache.may_hold(downloads, 0.3, [2019, 2020])


def test_a_cache_in_a_later_format_is_refused(downloads):
    root = cache.root_of(downloads)
    cache.create(root)
    (root / "format-version.txt").write_text("99")
    with pytest.raises(InputError, match="format version 99"):
        cache.may_hold(downloads, 0.3, [2020])


def test_the_early_checks_import_nothing_heavy():
    code = (
        "import sys, h2map.weather.cds.account, h2map.weather.cds.cache;"
        "print({'numpy', 'cdsapi', 'requests'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@given(
    st.floats(-180, 170), st.floats(-90, 80), st.floats(0, 5), st.sampled_from([0.1, 0.25, 0.3, 1])
)
def test_a_name_gives_back_its_extract_which_holds_any_inner_one(west, south, span, step):
    grid = WeatherGrid.covering((west, south, west + 2 * span, south + 2 * span), step)
    extract = Extract.of(grid, JANUARY)
    assert Extract.named(extract.path(Path()).name, step, JANUARY) == extract
    assert extract.area == pytest.approx([grid.lat[-1], grid.lon[0], grid.lat[0], grid.lon[-1]])
    inner = WeatherGrid.covering((west + span, south, west + span, south + span), step)
    assert extract.holds(Extract.of(inner, JANUARY))
    assert Extract.of(inner, JANUARY).holds(extract) == (inner == grid)


def test_eccodes_reads_the_stand_ins_grib_as_its_own(tmp_path, monkeypatch):
    monkeypatch.setattr(packing, "_MAX_BITS", -1)
    data = era5.dataset(LARGE, "2000-01-01", 14)
    ours = open_files([era5.write_large_grib(LARGE, data.indexes["valid_time"], tmp_path / "a")])
    theirs = open_files([era5.write_grib(data, tmp_path / "b")])
    assert ours.grid == theirs.grid and ours.time.equals(theirs.time)
    found = ours.read(slice(None), np.arange(LARGE.size))
    for field, values in theirs.read(slice(None), np.arange(LARGE.size)).items():
        np.testing.assert_allclose(found[field], values, rtol=0, atol=4e-5 * np.abs(values).max())
