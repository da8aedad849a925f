import errno
import logging
import os
import random
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from support.file_server import FileServer

from h2map.config.downloads import DownloadSettings
from h2map.download import cache, http, retry
from h2map.errors import H2mapError, InputError
from h2map.regions import gadm

CONTENT = random.Random(0).randbytes(2**19)


@pytest.fixture
def server(tmp_path):
    (tmp_path / "remote").mkdir()
    (tmp_path / "remote" / "a.bin").write_bytes(CONTENT)
    with FileServer(tmp_path / "remote") as server:
        yield server


@pytest.fixture
def target(tmp_path):
    return tmp_path / "cache" / "a.bin"


@pytest.fixture
def get(server, target):
    def get(*faults, retries=2, url=f"{server.url}/a.bin", **options):
        server.faults += faults
        downloads = DownloadSettings(retries=retries, retry_wait_s=0)
        return http.fetch(url, target, downloads, **options).read_bytes()

    return get


def test_a_file_is_announced_and_fetched_once_by_runs_that_share_a_cache(get, server, caplog):
    with caplog.at_level(logging.INFO, "h2map"), ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda _: get(), range(3))) == [CONTENT] * 3
    assert get() == CONTENT and len(server.requests) == 1
    assert "a.bin (524 kB)" in caplog.text


@pytest.mark.parametrize("fault", [429, 500, 503, "drop", "html", "hang", "no-etag"])
def test_a_passing_fault_is_retried_but_not_for_ever(get, server, target, monkeypatch, fault):
    if fault == "hang":
        monkeypatch.setattr(http, "TIMEOUT_S", 0.5)
    with pytest.raises(H2mapError, match=r"after 2 tries.*by hand") as error:
        get(fault, fault, retries=1, size=len(CONTENT))
    assert str(target) in str(error.value) and not target.exists()
    assert get(fault, size=len(CONTENT)) == CONTENT


@pytest.mark.parametrize("between", [None, "html", 503, "no-range"])
def test_a_dropped_download_goes_on_where_it_stopped(get, server, between):
    assert get("drop", between) == CONTENT
    assert server.requests[-1] == ("/a.bin", f"bytes={len(CONTENT) // 2}-")


@pytest.mark.parametrize("manner", [None, "no-if-range"])
@pytest.mark.parametrize("changed", [CONTENT[::-1], b"much shorter"], ids=["alike", "short"])
def test_two_versions_of_a_file_are_never_joined(get, server, manner, changed):
    with pytest.raises(H2mapError, match="was interrupted"):
        get("drop", retries=0)
    (server.folder / "a.bin").write_bytes(changed)
    os.utime(server.folder / "a.bin", (1, 1))
    assert get(manner, retries=0) == changed


def test_every_request_names_h2map(get, server):
    get("drop")
    assert [agent.partition("/")[0] for agent in server.agents] == ["h2map", "h2map"]


@pytest.mark.parametrize("fault", [503, 403, 404, "html"])
def test_a_failure_of_gadm_names_the_other_sources(server, tmp_path, fault):
    server.faults.append(fault)
    downloads = DownloadSettings(folder=str(tmp_path), retries=0, gadm_url=server.url)
    with pytest.raises(H2mapError, match=r"geoboundaries.*natural-earth"):
        gadm.download("BRN", 1, downloads)


def test_a_short_file_is_completed(get, target):
    with pytest.raises(H2mapError, match="only 262,144 of 524,288 bytes"):
        get("short", retries=0, size=len(CONTENT))
    assert not target.exists() and get() == CONTENT


def test_tries_that_make_headway_do_not_count(get, monkeypatch):
    monkeypatch.setattr(http, "HEADWAY_BYTES", 1000)
    assert get("drop", "drop", "drop", retries=1) == CONTENT


def test_waits_double_up_to_a_cap_and_heed_the_server(get, monkeypatch):
    waits = []
    monkeypatch.setattr("tenacity.nap.time", SimpleNamespace(sleep=waits.append))
    later = {"Retry-After": "Fri, 01 Jan 2100 00:00:00 GMT"}
    get((429, {"Retry-After": "7"}), (503, later), (503, {"Retry-After": "soon"}), retries=3)
    assert waits == [7, retry.MAX_WAIT_S, 0]
    assert [retry.wait_s(n, DownloadSettings()) for n in (1, 2, 3, 100)] == [5, 10, 20, 300]


@pytest.mark.parametrize(("status", "kind"), [(404, http.NotFound), (403, H2mapError)])
def test_a_refusal_is_not_retried(get, server, status, kind):
    with pytest.raises(kind, match=f"answers {status}.*save it as"):
        get(status)
    assert len(server.requests) == 1


def test_no_network_and_a_bad_address_get_plain_messages(get, server, monkeypatch):
    with pytest.raises(H2mapError, match="not the address of a file"):
        get(url="a.bin")

    def offline(*arguments, **options):
        raise http.requests.ConnectionError

    monkeypatch.setattr(http.requests, "get", offline)
    with pytest.raises(H2mapError, match=r"no connection to 127\.0\.0\.1") as error:
        get(url=server.url.replace("//", "//me:secret@"))
    assert "secret" not in str(error.value)


def test_a_file_that_fails_its_check_or_size_is_not_kept(get, target):
    def refuse(path):
        raise InputError(f"{path} is no raster.")

    with pytest.raises(H2mapError, match=r"not usable: a\.bin is no raster"):
        get(check=refuse)
    with pytest.raises(H2mapError, match="instead of 5"):
        get(size=5)
    assert not any(path.stat().st_size for path in target.parent.iterdir())


def test_a_full_disk_gets_a_plain_message(get, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(H2mapError, match=r"needs 524 kB.* 9 kB"):
        patch.setattr(cache.shutil, "disk_usage", lambda _: SimpleNamespace(free=9000))
        get()
    with monkeypatch.context() as patch, pytest.raises(H2mapError, match="is full"):
        patch.setattr(http, "os", SimpleNamespace(fsync=full))
        get()
    assert get() == CONTENT
