"""The workflow against a stand-in for the Climate Data Store."""

import os
import subprocess
from contextlib import suppress

import psutil
import pytest
from support.cds_server import CdsServer
from support.studies import (
    dates_of,
    kill,
    read_regions_csv,
    snakemake,
    snakemake_command,
    write_config,
)

from h2map.config.downloads import DownloadSettings
from h2map.files import digest
from h2map.weather.cds.fetch import download
from h2map.weather.source import WeatherGrid


@pytest.fixture
def results(tmp_path, monkeypatch):
    """A study of Brunei, on a machine that has no key."""
    for name in ["CDSAPI_URL", "CDSAPI_KEY"]:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("CDSAPI_RC", str(tmp_path / ".cdsapirc"))
    return write_config(
        tmp_path,
        weather={"source": "cds"},
        regions="natural-earth",
        countries=["BRN"],
        downloads={"folder": "cache", "retry_wait_s": 0, "cds_poll_s": 0.02},
    )


def kill_mid_download(folder, cds):
    """Start a run, and kill all its processes once half of the second file has been sent."""
    cds.fail("stall", after=1)
    log = folder / "killed.log"
    with log.open("w") as file:
        run = psutil.Popen(
            snakemake_command("download"), cwd=folder, stdout=file, stderr=subprocess.STDOUT
        )
        try:
            for _ in range(3000):
                begun = any(path.stat().st_size for path in folder.rglob("*-02/*.part.grib"))
                if (cds.stalled.is_set() and begun) or run.poll() is not None:
                    break
                cds.closing.wait(0.1)
            assert cds.stalled.is_set(), log.read_text()
        finally:
            with suppress(psutil.NoSuchProcess):
                kill(run)
            run.wait()


def pieces_in(cache):
    return {path.relative_to(cache): digest(path) for path in cache.rglob("*.grib")}


def test_with_no_key_the_run_stops_before_any_job(tmp_path, results):
    printed = snakemake(tmp_path, fails=True)
    for way in ["Get a free key", "weather: {source: open}", "./run example"]:
        assert way in printed
    assert not (tmp_path / "cache").exists()
    assert not list(tmp_path.glob("resources/**/*.parquet"))


def test_a_killed_run_goes_on_and_nothing_is_fetched_twice(tmp_path, results, monkeypatch):
    cache = tmp_path / "cache"
    keyless = dict(os.environ)
    with CdsServer() as cds:
        for name, value in cds.env.items():
            monkeypatch.setenv(name, value)
        kill_mid_download(tmp_path, cds)
        assert len(cds.submitted) == 3
        snakemake(tmp_path, "--unlock")
        printed = snakemake(tmp_path, "results/test/base/regions.csv")
        assert sorted(int(request["month"][0]) for request in cds.submitted) == [*range(1, 13)]
        assert (cds.offsets.count(0), len(cds.offsets)) == (12, 13)

        regions = read_regions_csv(results)
        assert len(regions) == 4 and (regions["status"] == "optimal").all()
        assert "synthetic" in (results / "base" / "regions.csv").read_text("utf-8")
        assert cds.key not in printed
        assert not [path for path in dates_of(tmp_path) if cds.key.encode() in path.read_bytes()]

        before, calls = dates_of(cache), len(cds.calls)
        assert "Downloading the weather" in snakemake(
            tmp_path, "--forceall", "download", env=keyless
        )
        assert (dates_of(cache), len(cds.calls)) == (before, calls)

        north, west, south, east = cds.submitted[0]["area"]
        unbroken = DownloadSettings(folder=str(tmp_path / "unbroken"), cds_poll_s=0.02)
        download(unbroken, WeatherGrid.covering((west, south, east, north), 0.3), [2019])
        assert pieces_in(cache) == pieces_in(unbroken.cache)
