"""Checks of the services that h2map downloads from. None fetches a whole file or starts a job."""

import re
from collections.abc import Sequence
from urllib.parse import urlsplit

import requests

from h2map.config.downloads import DownloadSettings
from h2map.doctor.checks import Doubt
from h2map.download.http import HEADERS, WEB_PAGE, untrusted
from h2map.errors import H2mapError
from h2map.weather.cds.account import LICENCE_PAGE, require_key
from h2map.weather.open_store.fetch import check_store

_SAMPLE_BYTES = 1024


def file(url: str, advice: str, timeout_s: float) -> str:
    """Whether a server begins to send a file. `advice` says what to do if not."""
    shown = re.sub(r"//[^/]*@", "//", url)
    try:
        with requests.get(url, headers=HEADERS, stream=True, timeout=timeout_s) as reply:
            start = next(reply.iter_content(_SAMPLE_BYTES), b"")
    except requests.Timeout:
        raise H2mapError(f"{shown} did not answer in {timeout_s:g} s. {advice}") from None
    except requests.ConnectionError as error:
        host = urlsplit(url).hostname
        if "CERTIFICATE" in str(error).upper():
            raise H2mapError(untrusted(host)) from None
        raise H2mapError(f"No connection to {host}. Check the network. {advice}") from None
    except (requests.RequestException, ValueError):
        raise H2mapError(f"{shown} gives no file. {advice}") from None
    if reply.status_code != 200:
        raise H2mapError(f"{shown} answers with status {reply.status_code}. {advice}")
    if not start or WEB_PAGE.match(start):
        raise H2mapError(f"{shown} gives a web page or nothing in place of the file. {advice}")
    return f"{urlsplit(url).hostname} sends the file."


def cds_key() -> str:
    """Whether there is a key of the right form."""
    return f"Found in {require_key().origin}."


def cds(timeout_s: float) -> str:
    """Whether the CDS answers, and accepts the key."""
    from h2map.weather.cds.service import Service

    account = require_key()
    with requests.Session() as session:
        Service(account, session, timeout_s).check_key()
    return f"{urlsplit(account.url).hostname} accepts the key."


def cds_licence(timeout_s: float) -> str:
    """Whether the account has accepted ERA5's licence."""
    from h2map.weather.cds.service import Service

    try:
        with requests.Session() as session:
            accepted = Service(require_key(), session, timeout_s).has_licence()
    except H2mapError:
        accepted = None
    if accepted is None:
        raise Doubt(f"The CDS did not tell whether you have accepted it. Look at {LICENCE_PAGE}")
    if not accepted:
        raise H2mapError(f"Your account has not accepted it. Log in and accept at {LICENCE_PAGE}")
    return "Your account has accepted it."


def open_store(downloads: DownloadSettings, years: Sequence[int]) -> str:
    """Whether the store opens, is laid out as expected, and has the years."""
    snapshot = check_store(downloads.model_copy(update={"retries": 0}), years)
    found = f"Snapshot {snapshot.id} has {', '.join(map(str, years))}."
    if snapshot.synthetic:
        raise Doubt(f"{found} Its weather is synthetic.")
    return found
