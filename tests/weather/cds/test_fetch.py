import errno
import logging
import shutil
import traceback
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path
from types import SimpleNamespace

import pytest
from support.cds_server import ALWAYS, CdsServer

from h2map.errors import H2mapError, InputError
from h2map.weather.cds import cache, fetch
from h2map.weather.cds.extracts import Extract
from h2map.weather.cds.jobs import PATIENCE
from h2map.weather.cds.ticket import Ticket
from h2map.weather.open_store import libraries
from h2map.weather.source import FIELDS, WeatherGrid

GRID = WeatherGrid.covering((114.1, 4.0, 114.5, 4.3), 0.3)
FEBRUARY = (2019, 2)
MONTHS = [FEBRUARY, (2019, 3), (2019, 4)]


def get(downloads, months=(FEBRUARY,), **changes):
    fetch.download_months(downloads.model_copy(update=changes), GRID, months)


def path_of(downloads):
    return Extract.of(GRID, FEBRUARY).path(cache.root_of(downloads))


def assert_arrived(downloads, cds):
    sent = list(cds.jobs.values())[-1].file.result()
    assert path_of(downloads).read_bytes() == sent.read_bytes()
    assert not Ticket(path_of(downloads)).exists()


@pytest.fixture(autouse=True)
def key_never_leaks(caplog, capfd, recwarn, cds, downloads):
    """Every test here also shows that no log at any level, stream or file gets the key."""
    caplog.set_level(logging.DEBUG)
    yield
    said = [record.getMessage() for record in caplog.get_records("call")]
    said += [*capfd.readouterr(), *(str(warning.message) for warning in recwarn)]
    assert cds.key not in "".join(said)
    for path in downloads.cache.rglob("*"):
        assert path.is_dir() or cds.key.encode() not in path.read_bytes()


def test_a_few_jobs_at_a_time_ask_for_just_what_is_needed(cds, downloads, caplog):
    cds.looks = 5
    get(downloads, MONTHS, cds_jobs=2)
    assert cds.most_in_flight == 2
    assert [len(request["day"]) for request in cds.submitted] == [28, 31, 30]
    request = cds.submitted[0]
    assert request["variable"] == list(FIELDS.values())
    assert (request["area"], request["grid"]) == ([4.5, 114.0, 3.9, 114.6], "0.3/0.3")
    first = next(r.getMessage() for r in caplog.records if r.name.startswith("h2map"))
    assert "3 of 3 monthly extracts to download, about 3.4 MB" in first
    assert "0 of 3 months done, 0 running and 2 queued" in caplog.text
    assert "3 of 3 months done" in caplog.text


def test_a_finished_download_needs_no_key_and_no_network(cds, downloads, monkeypatch):
    get(downloads)
    calls, written = len(cds.calls), path_of(downloads).stat().st_mtime_ns
    monkeypatch.delenv("CDSAPI_KEY")
    get(downloads)
    with pytest.raises(H2mapError, match="three options"):
        get(downloads, MONTHS)
    assert (len(cds.calls), path_of(downloads).stat().st_mtime_ns) == (calls, written)


def warnings_of(caplog):
    return "\n".join(r.getMessage() for r in caplog.records if r.levelname == "WARNING")


def test_each_fault_of_a_call_is_named_and_costs_no_second_job(cds, downloads, caplog):
    faults = {
        "rate limit": "limits the rate",
        "lost reply": "No connection",
        "outage": "out of service",
        "maintenance page": "not from the CDS",
        "login page": "a web page arrived",
        "dropped": "was interrupted",
        "short": "bytes",
    }
    for fault in faults:
        cds.fail(fault)
    get(downloads, retries=4)
    assert [fault for fault, words in faults.items() if words not in warnings_of(caplog)] == []
    assert len(cds.submitted) == 1
    assert_arrived(downloads, cds)


def test_each_fault_of_a_job_is_named_and_solved_by_a_new_job(cds, downloads, caplog):
    faults = {
        "full queue": "queue is full",
        "failed job": "MARS returned no data",
        "dismissed job": "dismissed",
        "forgotten job": "job not found",
        "expired": "results expired",
        "file gone": "file has expired",
        "zip": "is not GRIB",
        "no field": "lacks u100",
        "no hour": "lacks t2m at 2019-02-28 23:00",
        "hour twice": "673 hours of t2m",
        "shifted": "longitude 114.1 to 114.7",
        "nan": "lacks values of t2m at 2019-02-28 23:00",
        "cut": "incomplete",
    }
    for fault in faults:
        cds.fail(fault)
    get(downloads, retries=len(faults))
    assert [fault for fault, words in faults.items() if words not in warnings_of(caplog)] == []
    assert len(cds.submitted) == len(faults) + 1
    assert_arrived(downloads, cds)


@pytest.mark.parametrize(
    ("fault", "posts", "words"),
    [
        ("licence", 1, "not accepted ERA5's licence.*manage-licences"),
        ("cost limit", 1, "as too large.*smaller area does not help.*source: open"),
        ("invalid", 1, "refused.*valid combination"),
        ("rate limit", 3, "limits the rate.*h2map stopped"),
        ("full queue", 2 * PATIENCE + 1, "queue is full.*temporarily limited.*h2map stopped"),
        ("failed job", 3, "MARS returned no data.*h2map stopped"),
        ("expired", 3, "results expired.*h2map stopped"),
        ("zip", 3, "not GRIB.*h2map stopped"),
        ("short", 1, "bytes.*h2map stopped"),
    ],
)
def test_a_lasting_fault_ends_in_a_plain_message(cds, downloads, fault, posts, words):
    cds.fail(fault, ALWAYS)
    with pytest.raises(H2mapError, match=words):
        get(downloads)
    assert [method for method, _ in cds.calls].count("POST") == posts
    assert not path_of(downloads).exists()


def test_a_wrong_key_is_not_tried_again_or_shown(cds, downloads):
    wrong, cds.key = cds.key, "another"
    with pytest.raises(H2mapError, match="does not accept the key in CDSAPI_KEY") as raised:
        get(downloads)
    cds.key = wrong
    assert wrong not in "".join(traceback.format_exception(raised.value))
    assert sum("retrieve" in path for _, path in cds.calls) == 1


def test_an_old_key_reaches_no_server(cds, downloads, monkeypatch):
    monkeypatch.setenv("CDSAPI_KEY", f"12345:{cds.key}")
    with pytest.raises(InputError, match="old form"):
        get(downloads)
    assert not cds.calls


def test_no_network_is_given_up_on(cds, downloads, monkeypatch):
    with CdsServer() as closed:
        monkeypatch.setenv("CDSAPI_URL", closed.url)
    with pytest.raises(H2mapError, match=r"Check the network\. h2map stopped after 3 tries"):
        get(downloads)


def test_a_queued_job_outlasts_a_long_outage_and_survives_a_longer_one(cds, downloads):
    cds.fail("outage", ALWAYS)
    with pytest.raises(H2mapError, match="out of service"):
        get(downloads)
    cds.looks = 2
    cds.fail("outage", downloads.retries * PATIENCE, after=2)
    get(downloads)
    assert len(cds.submitted) == 1
    assert_arrived(downloads, cds)


def test_a_full_queue_costs_no_try_while_another_job_is_in_it(cds, downloads):
    cds.fail("full queue")
    get(downloads, MONTHS[:2], retries=0)
    assert [request["month"] for request in cds.submitted] == [["02"], ["03"], ["02"]]


def test_a_queue_that_other_jobs_fill_is_waited_out_like_an_outage(cds, downloads):
    cds.fail("full queue", downloads.retries * PATIENCE)
    get(downloads)
    assert_arrived(downloads, cds)


def test_1940_is_refused_before_any_request(cds, downloads):
    with pytest.raises(InputError, match="Choose from 1941"):
        fetch.download(downloads, GRID, [1940, 1941])
    assert not cds.calls


@pytest.mark.parametrize(("python", "warned"), [((3, 11), True), ((3, 12), False)])
def test_the_open_store_is_offered_with_the_python_it_needs(
    cds, downloads, monkeypatch, python, warned
):
    monkeypatch.setattr(libraries, "sys", SimpleNamespace(version_info=python))
    cds.fail("failed job", ALWAYS)
    with pytest.raises(H2mapError, match="source: open") as failed:
        get(downloads, retries=0)
    monkeypatch.delenv("CDSAPI_KEY")
    with pytest.raises(H2mapError, match="source: open") as keyless:
        get(downloads)
    assert ["Python 3.12" in str(each.value) for each in (failed, keyless)] == [warned] * 2


def test_a_rerun_resumes_a_partial_file_from_another_node(cds, downloads):
    cds.fail("dropped")
    with pytest.raises(H2mapError, match="h2map stopped after 1 try"):
        get(downloads, retries=0)
    get(downloads)
    assert len(cds.submitted) == 1
    assert len({path for _, path in cds.calls if "/files/" in path}) == 2
    assert cds.offsets[0] == 0 < cds.offsets[1] and len(cds.offsets) == 2
    assert_arrived(downloads, cds)


@pytest.mark.parametrize("damage", [None, b""])
def test_a_job_whose_id_was_never_saved_is_found_again(cds, downloads, damage):
    cds.fail("lost reply")
    with pytest.raises(H2mapError):
        get(downloads, retries=0)
    if damage is not None:
        Ticket(path_of(downloads)).path.write_bytes(damage)
    other = cds.accept(cds.submitted[0] | {"month": ["04"]})
    get(downloads)
    assert len(cds.submitted) == 2
    del cds.jobs[other]
    assert_arrived(downloads, cds)


def test_two_runs_share_the_work(cds, downloads):
    cds.looks = 8
    with ThreadPoolExecutor(2) as pool:
        for run in [pool.submit(get, downloads, MONTHS, cds_jobs=1) for _ in range(2)]:
            run.result(timeout=120)
    assert sorted(request["month"] for request in cds.submitted) == [["02"], ["03"], ["04"]]
    assert (cds.most_in_flight, cds.offsets) == (2, [0, 0, 0])


def test_too_little_disk_stops_before_any_call(cds, downloads, monkeypatch):
    usage = shutil.disk_usage(".")._replace(free=10**6)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    with pytest.raises(H2mapError, match=r"needs 3\.4 MB.*1\.0 MB free"):
        get(downloads, MONTHS)
    assert not cds.calls


@pytest.mark.parametrize("victim", [".part.", ".job."])
def test_a_disk_that_fills_up_loses_no_job(cds, downloads, monkeypatch, victim):
    really_open = Path.open

    def open_on_full_disk(path, mode="r", *rest, **options):
        if victim in path.name and "r" not in mode and cds.submitted:
            raise OSError(errno.ENOSPC, "No space left on device")
        return really_open(path, mode, *rest, **options)

    with monkeypatch.context() as patch, pytest.raises(H2mapError, match=r"disk.* is full"):
        patch.setattr(Path, "open", open_on_full_disk)
        get(downloads)
    get(downloads)
    assert len(cds.submitted) == 1
    assert_arrived(downloads, cds)


def test_an_unfinished_year_is_refused(cds, downloads):
    with pytest.raises(InputError, match="no finished year"):
        fetch.download(downloads, GRID, [2019, date.today().year])
    assert not cds.calls
    with pytest.raises(InputError, match="from 1941 to 2023"):
        fetch.check_year(2024, date(2025, 3, 31))
    fetch.check_year(2024, date(2025, 4, 1))
