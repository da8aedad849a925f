"""What h2map 0.1.0 (commit 3392718) stored must open in every later version.

`format-1.zip` is a project that this version wrote: three regions on three days of synthetic
weather, with a little of each download cache. Never make it again. Add one for each new format.
"""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import h2map
from h2map.analyses.registry import load_scenarios
from h2map.config.downloads import DownloadSettings
from h2map.config.load import read_yaml
from h2map.profiles.cells import CellStore
from h2map.profiles.store import ProfileStore
from h2map.results.assumptions import Assumptions
from h2map.results.store import Results
from h2map.tables.stored import read_parquet
from h2map.weather.cds import cache as cds
from h2map.weather.cds.ticket import Ticket
from h2map.weather.open_store import cache as open_store
from h2map.weather.source import FIELDS, WeatherGrid

RESULTS = Path("results/kept/base")


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    shutil.unpack_archive(Path(__file__).with_name("format-1.zip"), tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("H2MAP_DOWNLOADS", raising=False)


def stored(pattern):
    (path,) = Path("resources").rglob(pattern)
    return path


@pytest.mark.parametrize(
    "name", ["my.yaml", "config/example.yaml", "config/example-land.yaml", "config/scenarios.yaml"]
)
def test_configs_and_their_tables_load(name):
    scenarios = load_scenarios(read_yaml("config/config.yaml"), read_yaml(name))
    for config in scenarios.values():
        Assumptions.read(config).require(["THA", "VNM"])
    battery = Assumptions.read(scenarios["base"]).costs.for_country("THA")["battery", "capex"]
    assert (battery == 150) == (name == "my.yaml")


@pytest.mark.parametrize("with_resources", [True, False])
def test_results_open_whole_with_their_shapes(with_resources):
    plants = Results.read(stored("plants.parquet"))
    if not with_resources:
        shutil.rmtree("resources")
    table = h2map.read_results(RESULTS)
    assert list(table["name"]) == ["Miền Bắc", "=South", "Far"]
    assert set(table) == {*pd.read_csv(RESULTS / "regions.csv"), "geometry"}
    assert list(table.total_bounds) == [100, 15, 105.3, 20.3]
    assert plants.synthetic
    figures = plants.table.select_dtypes("number")
    pd.testing.assert_frame_equal(table[figures.columns], figures, check_dtype=False)


def test_profiles_and_cells_still_give_the_stored_full_load_hours():
    flh = h2map.read_results(RESULTS).set_index("region")["pv_flh"]
    profiles, cells = ProfileStore(stored("weighted.parquet")), CellStore([stored("part-*.nc")])
    assert 8760 * profiles["north"].profile.pv.mean() == pytest.approx(flh["north"])
    assert profiles["far"].profile is None and profiles.origin.synthetic
    overlap, _ = read_parquet(stored("overlap.parquet"))
    of_cells = 8760 * cells.read(overlap["cell"])[0].mean(axis=1)
    assert of_cells.min() <= flh["north"] <= of_cells.max()


def test_downloads_and_places_in_the_queue_are_found():
    downloads, bounds = DownloadSettings(), (105, 20.1, 105, 20.1)
    weather = cds.open_cached(downloads, WeatherGrid.covering(bounds, 0.3), [(2019, 2)])
    fields = weather.read(slice(None), np.arange(1))
    assert all(np.isfinite(fields[name]).sum() == 28 * 24 for name in FIELDS)
    assert Ticket(stored("2019-03") / "lon105_lat20.1_1x1.grib").job_id() == "a-job-in-the-queue"

    # Each value of the open store's slab is its cell's place in the tile.
    weather = open_store.open_cached(downloads, (105.25, 20.75, 105.25, 20.75), [2019])
    assert (weather.read(slice(0, 24), np.arange(1))["t2m"] == 13).all()
