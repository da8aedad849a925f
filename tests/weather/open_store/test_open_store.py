import json
import logging
import shutil
import subprocess
import sys
from types import SimpleNamespace

import geopandas as gpd
import icechunk
import numpy as np
import pytest
import zarr
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import Polygon, box
from support.open_store import change_store, position, write_store

from h2map.config.downloads import DownloadSettings
from h2map.download import cache as disk
from h2map.errors import H2mapError
from h2map.weather import synthetic
from h2map.weather.open_store import fetch, layout, libraries
from h2map.weather.open_store.cache import open_cached
from h2map.weather.open_store.slabs import Shelf

pytestmark = pytest.mark.filterwarnings("ignore:Numcodecs codecs")

#: Both sides of Greenwich, where the store's longitudes start again.
ACCRA, WEST = (-0.6, 5.2, 0.4, 5.9), (-0.6, 5.2, -0.3, 5.9)
TILES = [(28, 0), (28, 119)]
MAY = position("2019-05-01 03:00")


def regions_in(*bounds):
    return gpd.GeoDataFrame(geometry=[box(*edges) for edges in bounds], crs=4326)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    return SimpleNamespace(folder=folder, id=write_store(folder, TILES))


@pytest.fixture
def downloads(original, tmp_path):
    store = shutil.copytree(original.folder, tmp_path / "store")
    return DownloadSettings(
        folder=str(tmp_path / "cache"), open_store=str(store), retries=1, retry_wait_s=0
    )


@pytest.fixture
def chunks(monkeypatch):
    """The chunks that are read. Each read first takes one of `faults`, while there are any."""
    record, read = SimpleNamespace(read=[], faults=[]), zarr.Array.__getitem__

    def watched(array, selection):
        if array.ndim == 3:
            if record.faults and (fault := record.faults.pop(0)):
                raise fault
            record.read.append((array.basename, *(part.start for part in selection)))
        return read(array, selection)

    monkeypatch.setattr(zarr.Array, "__getitem__", watched)
    return record


def test_the_cache_gives_back_the_weather_of_the_store(downloads, original, chunks, caplog):
    with caplog.at_level(logging.INFO, "h2map"):
        fetch.download(downloads, regions_in(ACCRA), [2019])
    assert "32 chunks" in caplog.text and "at most 161.0 MB" in caplog.text
    assert len(chunks.read) == len(set(chunks.read)) == 32
    shutil.rmtree(downloads.open_store)
    fetch.download(downloads, regions_in(WEST), [2019])

    weather = open_cached(downloads, ACCRA, [2019])
    assert (weather.grid.first_lon, weather.grid.step_lon, len(weather.time)) == (-0.75, 0.25, 8760)
    assert weather.synthetic and weather.warnings == (synthetic.WARNING,)
    assert "synthetic" in weather.label and original.id in weather.label
    cells = np.random.default_rng(0).permutation(weather.grid.size)[:20]
    for hours in [slice(None), slice(6000, 6730), slice(8759, 8760), slice(0, 0)]:
        expected = synthetic.SyntheticWeather(weather.grid, [2019]).read(hours, cells)
        found = weather.read(hours, cells)
        assert found.keys() == expected.keys()
        for field, values in found.items():
            np.testing.assert_allclose(values, expected[field], 1e-5, 1e-5 * values.max(initial=1))

    code = "import sys, h2map.weather.open_store.cache; sys.exit('icechunk' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
    with pytest.raises(H2mapError, match="missing or damaged"):
        open_cached(downloads, (50, 5, 51, 6), [2019]).read(slice(0, 1), np.array([0]))
    slab = min(Shelf(downloads).folder.rglob("*.parquet"))
    slab.write_bytes(slab.read_bytes()[:-100])
    with pytest.raises(H2mapError, match="missing or damaged"):
        fetch.download(downloads, regions_in(ACCRA), [2019])


def test_a_broken_download_goes_on_from_the_pinned_snapshot(
    downloads, original, chunks, monkeypatch
):
    monkeypatch.setattr(fetch, "WORKERS", 1)
    chunks.faults = [OSError("reset"), *[None] * 8, *[OSError("reset")] * 9]
    with pytest.raises(H2mapError, match=r"reset\. h2map stopped after 2 tries"):
        fetch.download(downloads, regions_in(WEST), [2019])
    chunks.faults.clear()
    change_store(downloads.open_store, lambda group: group.__delitem__("t2m"))
    fetch.download(downloads, regions_in(WEST), [2019])
    assert len(chunks.read) == len(set(chunks.read)) == 16
    assert original.id in open_cached(downloads, WEST, [2019]).label
    with pytest.raises(H2mapError, match=r"lacks hours of 2020.*start again"):
        fetch.download(downloads, regions_in(WEST), [2020])

    pin = Shelf(downloads).pin_path
    pin.write_text(pin.read_text().replace(original.id, "0" * 20))
    with pytest.raises(H2mapError, match=r"no longer has snapshot.*start again"):
        fetch.download(downloads, regions_in(ACCRA), [2019])
    pin.write_text(json.dumps(json.loads(pin.read_text()) | {"format_version": 99}))
    with pytest.raises(H2mapError, match="format version 99"):
        open_cached(downloads, WEST, [2019])


def put(name, index, value):
    return lambda group: group[name].__setitem__(index, value)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (
            put("fdir", (MAY, 338, 1438), np.nan),
            "no fdir at 2019-05-01 03:00 UTC near longitude -3",
        ),
        (put("status/u100", MAY, 203), "lacks hours of 2019"),
        (put("valid_time", MAY, 0), "hour by hour"),
        (put("latitude", 0, -90), "latitude does not run"),
        (lambda group: group.__delitem__("fsr"), "lacks fsr"),
        (lambda group: group["ssrd"].attrs.update(units="W m**-2"), "not in J/m²"),
        (lambda group: group["valid_time"].attrs.update(units="ages"), "units of its valid_time"),
    ],
)
def test_a_store_with_gaps_or_another_layout_is_refused(downloads, change, expected):
    change_store(downloads.open_store, change)
    with pytest.raises(H2mapError, match=expected):
        fetch.download(downloads, regions_in(WEST), [2019])


def test_a_gap_in_a_cached_chunk_is_refused_once_its_year_is_wanted(downloads):
    change_store(
        downloads.open_store, lambda g: [a.__setitem__(..., 0) for a in g["status"].array_values()]
    )
    fetch.download(downloads, regions_in(WEST), [2019])
    with pytest.raises(H2mapError, match="no u100 at 2018-09"):
        fetch.download(downloads, regions_in(WEST), [2018])


def test_a_store_may_lack_optional_fields_and_be_real_and_on_s3(downloads, monkeypatch):
    def change(group):
        del group["ssr"], group["tisr"], group.attrs["synthetic"]
        group["status/expver"][MAY] = 5

    def local_copy(**options):
        assert "us-east-1" in options.pop("endpoint_url")
        assert options == {"bucket": "b", "prefix": "p/q", "region": "us-east-1", "anonymous": True}
        return icechunk.local_filesystem_storage(downloads.open_store)

    change_store(downloads.open_store, change)
    monkeypatch.setattr(icechunk, "s3_storage", local_copy)
    on_s3 = downloads.model_copy(update={"open_store": "s3://b/p/q/"})
    fetch.download(on_s3, regions_in(WEST), [2019])
    weather = open_cached(on_s3, WEST, [2019])
    assert weather.label.startswith("ERA5 2019") and not weather.synthetic
    assert len(weather.read(slice(0, 1), np.array([0]))) == 6
    for warning, word in zip(weather.warnings, ["no ssr", "no tisr", "ERA5T"], strict=True):
        assert word in warning
    with pytest.raises(H2mapError, match="lacks the open store's weather"):
        open_cached(downloads, WEST, [2019])


def test_too_little_disk_stops_the_download_before_it_starts(downloads, chunks, monkeypatch):
    monkeypatch.setattr(disk.shutil, "disk_usage", lambda _: SimpleNamespace(free=10**6))
    with pytest.raises(H2mapError, match=r"needs 80\.5 MB"):
        fetch.download(downloads, regions_in(WEST), [2019])
    assert not chunks.read


@pytest.mark.parametrize(("name", "expected"), [("absent", "nor a folder"), ("", "is not a store")])
def test_what_is_no_store_is_refused(tmp_path, name, expected):
    downloads = DownloadSettings(folder=str(tmp_path), open_store=str(tmp_path / name), retries=0)
    with pytest.raises(H2mapError, match=expected):
        fetch.download(downloads, regions_in(WEST), [2019])


def test_a_store_that_is_too_new_is_not_retried(downloads, monkeypatch):
    def refuse(*arguments):
        raise icechunk.IcechunkError(
            "this repository uses Icechunk v2 format, please upgrade the icechunk library"
        )

    monkeypatch.setattr(icechunk.Repository, "open", refuse)
    monkeypatch.setattr(libraries, "_version", lambda name: "1.1.21")
    with pytest.raises(H2mapError, match=r"is not a store that icechunk.*needs icechunk 2"):
        fetch.download(downloads, regions_in(WEST), [2019])


def test_1940_is_refused_before_the_store_is_opened(tmp_path):
    downloads = DownloadSettings(folder=str(tmp_path), open_store=str(tmp_path / "none"))
    with pytest.raises(H2mapError, match="first whole year is 1941"):
        fetch.download(downloads, regions_in(WEST), [1940])


def test_missing_or_old_libraries_get_a_plain_message(monkeypatch):
    installed = {"icechunk": "1.1.21", "zarr": "3.1.6"}
    monkeypatch.setattr(libraries, "_version", installed.get)
    with pytest.raises(H2mapError, match=r"needs pcodec.*\[open\]"):
        libraries.require_libraries()
    installed["pcodec"] = "1.1.0"
    libraries.require_libraries(DownloadSettings(open_store="copy"))
    with pytest.raises(H2mapError, match=r"needs icechunk 2.*Python 3\.12"):
        libraries.require_libraries(DownloadSettings())


@settings(max_examples=20)
@given(st.floats(-180, 174), st.floats(-90, 84), st.floats(0.01, 6), st.floats(0.01, 6))
def test_the_tiles_are_those_of_the_cells_that_a_region_touches(west, south, width, height):
    shape = Polygon([(west, south), (west + width, south), (west, south + height)])
    grid = layout.native_grid(shape.bounds)
    cells = [
        n for n, edges in enumerate(grid.boxes(range(grid.size))) if shape.intersects(box(*edges))
    ]
    rows, columns = layout.rows_and_columns(grid, cells)
    expected = sorted(set(zip(rows // 12, columns // 12, strict=True)))
    assert fetch.touched_tiles(gpd.GeoDataFrame(geometry=[shape, Polygon()])) == expected


@pytest.mark.live
def test_the_real_store_has_the_weather_of_accra(tmp_path):
    downloads = DownloadSettings(folder=str(tmp_path), retries=2)
    fetch.download(downloads, regions_in(WEST), [2019])
    weather = open_cached(downloads, WEST, [2019])
    fields = weather.read(slice(None), np.array([0]))
    assert len(fields) == 8 and not weather.synthetic and not weather.warnings
    assert 295 < fields["t2m"].mean() < 305
    assert 1600 < fields["ssrd"].sum() / 3.6e6 < 2300  # kWh/m² a year
    assert fields["tisr"].reshape(-1, 24).mean(axis=0).argmax() in (12, 13)
