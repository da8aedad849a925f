"""`h2map doctor`, with every service's address on the loopback interface."""

from types import SimpleNamespace

import pytest
from support.boundaries import addresses, write_gadm
from support.cds_server import CdsServer
from support.file_server import FileServer
from support.open_store import write_store
from typer.testing import CliRunner

from h2map.cli import app
from h2map.config.downloads import DownloadSettings
from h2map.doctor import checks, machine
from h2map.download import cache
from h2map.regions import gadm

BRUNEI = "regions.source=natural-earth"
SYNTHETIC = "weather.source=synthetic"


@pytest.fixture
def cds(monkeypatch, tmp_path):
    monkeypatch.setenv("CDSAPI_RC", str(tmp_path / ".cdsapirc"))
    with CdsServer() as server:
        for name, value in server.env.items():
            monkeypatch.setenv(name, value)
        yield server


@pytest.fixture
def server(tmp_path):
    with FileServer(tmp_path / "remote") as server:
        yield server


@pytest.fixture
def doctor(cds, server, tmp_path, monkeypatch):
    """Returns the exit code, and each subject's line."""
    monkeypatch.chdir(tmp_path)
    places = {"land_cover_url": f"{server.url}/cover.tif", "elevation_url": f"{server.url}/dem"}
    places |= {"open_store": "store", "folder": "cache", **addresses(server)}
    local = [f"downloads.{key}={value}" for key, value in places.items()]
    local += [f"bias.wind_atlas_url={server.url}/atlas", "countries=BRN"]

    def doctor(*settings, options=()):
        keys = [f"--set={setting}" for setting in (*local, *settings)]
        result = CliRunner().invoke(app, ["doctor", *options, *keys])
        assert cds.key not in result.output and not cds.submitted
        lines = result.stdout.splitlines()
        return result.exit_code, {line[7:].partition(":")[0]: line for line in lines}

    return doctor


def test_a_ready_machine_passes_and_nothing_is_saved(doctor, server, tmp_path):
    write_gadm(server.folder, ["BRN"])
    code, lines = doctor()
    assert code == 0, lines
    for subject in ("HiPO", "ecCodes", "Config", "Disk", "GADM", "CDS key", "CDS", "ERA5 licence"):
        assert lines[subject].startswith("ok")
    assert [path.name for path in tmp_path.iterdir()] == ["remote"]


def test_what_the_cache_holds_needs_no_service(doctor, server, cds):
    write_gadm(server.folder, ["BRN"])
    gadm.download("BRN", 1, DownloadSettings(folder="cache", **addresses(server)))
    code, lines = doctor(SYNTHETIC)
    assert (code, len(server.requests), cds.calls) == (0, 1, [])
    assert "Nothing to download" in lines["Disk"]


def test_the_key_and_the_licence_are_told_apart(doctor, cds, monkeypatch):
    cds.licences = ["another"]
    code, lines = doctor(BRUNEI)
    assert code == 1 and lines["CDS"].startswith("ok")
    assert lines["ERA5 licence"].startswith("FAILED")
    monkeypatch.setenv("CDSAPI_KEY", "a-wrong-key")
    code, lines = doctor(BRUNEI)
    assert code == 1 and "does not accept the key" in lines["CDS"]
    assert "a-wrong-key" not in str(lines)
    monkeypatch.delenv("CDSAPI_KEY")
    code, lines = doctor(BRUNEI)
    assert code == 1 and "needs a key" in lines["CDS key"] and "CDS" not in lines


@pytest.mark.parametrize(
    ("fault", "words"), [(503, "status 503"), ("html", "web page"), ("hang", "0.3 s")]
)
def test_a_server_that_is_down_fails_with_a_way_on(doctor, server, fault, words):
    server.faults.append(fault)
    code, lines = doctor(SYNTHETIC, options=["--timeout=0.3"])
    assert code == 1 and words in lines["GADM"] and "geoboundaries" in lines["GADM"]


def test_each_service_of_each_scenario_is_asked(doctor):
    land = "{preset: moderate, without: [protected]}"
    scenario = f"scenarios.more={{land: {land}, bias: {{wind: download}}}}"
    code, lines = doctor(SYNTHETIC, "regions.source=geoboundaries", scenario)
    assert lines["Config"].startswith("ok"), lines["Config"]
    assert code == 1 and "1.7 GB" in lines["Disk"]
    for subject in ("geoBoundaries", "Land cover", "Elevation", "Wind atlas"):
        assert "status 404" in lines[subject]


def test_the_shipped_study_of_brunei_needs_81_mb_and_no_account(doctor, cds, server, monkeypatch):
    shipped = ["--configfile=config/brunei.yaml"]
    snapshot = write_store("store", [])
    code, lines = doctor(options=shipped)
    assert (code, cds.calls, server.requests) == (0, [], []), lines
    assert "80.5 MB" in lines["Disk"] and snapshot in lines["Open store"]
    assert "lacks hours of 2018" in doctor("weather.years=2018", options=shipped)[1]["Open store"]
    monkeypatch.setattr(cache.shutil, "disk_usage", lambda _: SimpleNamespace(free=5e7))
    code, lines = doctor(options=shipped)
    assert code == 1 and lines["Disk"].startswith("FAILED")


@pytest.mark.parametrize("setting", ["wether.source=open", "wacc=none.csv", "weather.years=1940"])
def test_a_faulty_config_fails_before_any_service_is_asked(doctor, cds, server, setting):
    code, lines = doctor(setting)
    assert (code, cds.calls, server.requests) == (1, [], [])
    assert lines["Config"].startswith("FAILED") and "check failed" not in lines["Config"]


def test_a_check_that_hangs_is_given_up(server):
    hanging = checks.Check("Slow", server.closing.wait)
    found = checks.run_together([hanging, checks.Check("Quick", lambda: "Fine.")], 0.2)
    assert [finding.verdict for finding in found] == [checks.FAILED, checks.OK]


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setattr(machine, "requires", lambda _: ["absent-library", "numpy<1"])
    assert "absent-library is missing; numpy is" in checks.Check("", machine.libraries).run().text
