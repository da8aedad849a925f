"""Single calls to the CDS through cdsapi, with each fault put into words that hide the key."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlsplit

import cdsapi
import requests

from h2map.download.http import untrusted
from h2map.download.retry import PassingFault, retry_after_s
from h2map.errors import H2mapError
from h2map.weather.cds.account import DATASET, DEFAULT_URL, LICENCE_PAGE, PROFILE_PAGE, Account
from h2map.weather.cds.extracts import Extract
from h2map.weather.open_store.libraries import open_store_offer
from h2map.weather.source import FIELDS

#: The states of a job that has given a file, or still may.
QUEUED, RUNNING, READY = "accepted", "running", "successful"
#: How far back to look for a job whose id never arrived.
_RECENT_JOBS = 25
_MAX_QUOTE_CHARS = 400
#: What the client raises on a reply that is not the CDS's.
_GARBLED = (requests.RequestException, KeyError, AssertionError)

logger = logging.getLogger(__name__)


class JobLost(H2mapError):
    """The job will give no file, but a new one may."""


class QueueFull(JobLost):
    """The CDS took the job in, and then turned it away."""


class Throttled(PassingFault):
    """The CDS did not act on a call, because there were too many."""


def request_for(extract: Extract) -> dict[str, Any]:
    """At most 5,952 fields, a twentieth of what the CDS is reported to allow."""
    year, month = extract.month
    return {
        "product_type": ["reanalysis"],
        "variable": list(FIELDS.values()),
        "year": [str(year)],
        "month": [f"{month:02d}"],
        "day": [f"{day:02d}" for day in range(1, extract.days + 1)],
        "time": [f"{hour:02d}:00" for hour in range(24)],
        "area": extract.area,
        "grid": f"{extract.resolution_deg:.10g}/{extract.resolution_deg:.10g}",
        "data_format": "grib",
        "download_format": "unarchived",
    }


class Service:
    """The CDS for one account. No method waits or tries again."""

    def __init__(self, account: Account, session: requests.Session, timeout_s: float = 60) -> None:
        self._account = account
        self._host = urlsplit(account.url).hostname
        self._notices: set[str] = set()
        with warnings.catch_warnings():
            # With no network the client warns here. The first real call says it better.
            warnings.simplefilter("ignore")
            self._client = cdsapi.Client(
                url=account.url,
                key=account.key,
                session=session,
                timeout=timeout_s,
                retry_max=1,
                delete=False,
                debug_callback=_ignore,  # the client's first debug line holds the key
                info_callback=_ignore,
                warning_callback=self._notice,
                error_callback=self._notice,
            ).client

    def check_key(self) -> None:
        """Raise unless the CDS accepts the key."""
        with self._plain_faults():
            self._client.check_authentication()

    def has_licence(self) -> bool | None:
        """Whether the account has accepted ERA5's licence, or None if the replies do not tell."""
        with self._plain_faults():
            accepted = self._client.get_accepted_licences()
            links = self._client.get_collection(DATASET).json["links"]
        if not accepted:
            return False
        needed = [link for link in links if link.get("rel") == "license"]
        names = {each.get(key) for each in accepted for key in ("id", "label")} - {None}
        if needed and all(names & {link.get("id"), link.get("title")} for link in needed):
            return True
        return False if needed and all("id" in link for link in needed) else None

    def submit(self, extract: Extract) -> str:
        """Put an extract in the queue, and return the job's id."""
        with self._plain_faults():
            return str(self._client.submit(DATASET, request_for(extract)).request_id)

    def recall(self, extract: Extract) -> str | None:
        """The id of a recent job of this account that asks for `extract`, if there is one."""
        request, alive = request_for(extract), [QUEUED, RUNNING, READY]
        try:
            with self._plain_faults(of_job=True):
                for job_id in self._client.get_jobs(_RECENT_JOBS, "-created", alive).request_ids:
                    job = self._client.get_remote(job_id).json
                    asked = job.get("metadata", {}).get("request", {}).get("ids", {})
                    if job["status"] in alive and _same_request(request, asked):
                        return str(job_id)
        except JobLost:
            logger.warning("The CDS does not list its jobs, so %s is requested again.", extract)
        return None

    def state(self, job_id: str) -> str:
        """`QUEUED`, `RUNNING` or `READY`. Raises `JobLost` for a job that ended otherwise."""
        with self._plain_faults(of_job=True):
            job = self._client.get_remote(job_id)
            if (status := job.status) in (QUEUED, RUNNING, READY):
                return str(status)
        try:
            with self._plain_faults(of_job=True):
                # For a job that has ended badly, this raises with the reason.
                return READY if job.results_ready else QUEUED
        except JobLost as fault:
            if status == "rejected":
                raise QueueFull(f"the queue is full: {fault}") from None
            raise

    def result(self, job_id: str) -> tuple[str, int]:
        """The address of a ready job's file, and its size in bytes."""
        with self._plain_faults(of_job=True):
            results = self._client.get_results(job_id)
            return results.location, results.content_length

    @contextmanager
    def _plain_faults(self, of_job: bool = False) -> Iterator[None]:
        try:
            yield
        except requests.HTTPError as error:
            assert error.response is not None
            raise self._refusal(error.response, of_job) from None
        except (requests.ConnectionError, requests.Timeout) as error:
            if "CERTIFICATE" in str(error):
                raise H2mapError(untrusted(self._host)) from None
            raise PassingFault(
                f"No connection to the CDS at {self._host}. Check the network."
            ) from None
        except Exception as error:
            # The client does not export its errors. That of a failed job is a RuntimeError.
            of_client = type(error).__module__.startswith("ecmwf.")
            if of_client and isinstance(error, RuntimeError):
                raise JobLost(f'the CDS says "{self._quote(error)}"') from None
            if not of_client and not isinstance(error, _GARBLED):
                raise
            raise PassingFault(
                f"The reply from {self._host} is incomplete or not from the CDS, as during "
                "maintenance or behind a network's login page."
            ) from None

    def _refusal(self, reply: requests.Response, of_job: bool) -> H2mapError:
        status = reply.status_code
        try:
            told = reply.json()
            parts = [str(told[key]) for key in ("title", "traceback", "detail") if key in told]
            said = self._quote("\n".join(parts))
        except (ValueError, TypeError):
            said = ""
        answer = f'the CDS says "{said}"' if said else f"the CDS answers with status {status}"
        if status == 429:
            return Throttled("The CDS limits the rate of calls.", retry_after_s(reply.headers))
        if status == 408 or status >= 500:
            return PassingFault(f"The CDS is out of service: {answer}.")
        if status == 401:
            return H2mapError(
                f"The CDS does not accept the key in {self._account.origin}: {answer}. "
                f"Copy the token from {PROFILE_PAGE} again."
            )
        if status == 403 and any(word in said.lower() for word in ("licence", "terms", "polic")):
            return H2mapError(
                f"Your account has not accepted ERA5's licence: {answer}. Log in, accept it at "
                f"{LICENCE_PAGE} and run again."
            )
        if "cost limit" in said.lower():
            return H2mapError(
                f"The CDS refuses a request for one month as too large: {answer}. Its limit "
                f"counts fields and hours, so a smaller area does not help. {open_store_offer()}"
            )
        if of_job:
            return JobLost(answer)
        return H2mapError(
            f"The request for ERA5 was refused: {answer}. Check weather.years, and that the "
            f"CDS url is {DEFAULT_URL}. {open_store_offer()}"
        )

    def _quote(self, text: object) -> str:
        lines = self._account.hide_key(text).strip().splitlines()
        return ": ".join(line.strip(" .") for line in lines if line.strip())[:_MAX_QUOTE_CHARS]

    def _notice(self, text: object) -> None:
        if (notice := self._quote(text)) not in self._notices:
            self._notices.add(notice)
            logger.warning("A notice from the CDS: %s", notice)


def _ignore(*_: object) -> None:
    """Drop a line of the client's log."""


def _same_request(ours: dict[str, Any], theirs: dict[str, Any]) -> bool:
    """Equality, whether the CDS repeats a value alone or in a list, as a number or as text."""
    return all(_words(value) == _words(theirs.get(key)) for key, value in ours.items())


def _words(value: object) -> list[float | str]:
    items = value if isinstance(value, list) else str(value).split("/")
    words = map(str, items)
    return [float(w) if w.removeprefix("-").replace(".", "", 1).isdecimal() else w for w in words]
