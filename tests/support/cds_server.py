"""A stand-in for the Climate Data Store on the loopback interface. Its weather is synthetic."""

import hashlib
import json
import tempfile
import threading
import uuid
import zipfile
from collections import Counter
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
from support import era5

from h2map.files import atomic
from h2map.weather.source import FIELDS, WeatherGrid

ALWAYS = 10**9
#: The status, title and detail with which a request is turned down.
REFUSALS = {
    "licence": (403, "required licences not accepted", "Not all licences have been accepted."),
    "cost limit": (403, "cost limits exceeded", "Your request is too large."),
    "rate limit": (429, "too many requests", "Rate limit exceeded."),
    "invalid": (400, "invalid request", "Request has not produced a valid combination of values."),
}
#: How a job ends, and what its results then say.
ENDINGS = {
    "full queue": ("rejected", "Number queued requests for this dataset is temporarily limited."),
    "failed job": ("failed", "MARS returned no data."),
    "dismissed job": ("dismissed", "The job was dismissed."),
}
WRONG_CONTENT = ("zip", "no field", "no hour", "hour twice", "shifted", "nan", "cut")
#: Faults of a job, which gets at most one.
JOB_FAULTS = (*ENDINGS, *WRONG_CONTENT, "expired", "forgotten job", "file gone")
#: Faults of one call. "stall" sends half a file and waits for the server's end.
CALL_FAULTS = (
    "lost reply",
    "outage",
    "maintenance page",
    "login page",
    "dropped",
    "short",
    "stall",
)


@dataclass
class Job:
    request: dict
    fault: str | None
    looks: int = 0
    status: str = "accepted"
    file: Future | None = None


class CdsServer:
    """A context manager with `url`, `key`, `env`, `submitted` and `fail`.

    `folder` keeps generated files between runs. A job ends after `looks` looks at it.
    """

    def __init__(self, folder=None, looks=0, seed=0):
        self.folder, self.looks, self.seed = folder and Path(folder), looks, seed
        self.key = str(uuid.uuid4())
        #: The request of each job that was accepted.
        self.submitted = []
        #: The method and path of each call, and the first byte asked for in each download.
        self.calls, self.offsets = [], []
        self.jobs = {}
        #: The licences that the account has accepted.
        self.licences = ["cc-by"]
        self.most_in_flight = 0
        self.stalled, self.closing = threading.Event(), threading.Event()
        self._faults, self._spared = Counter(), Counter()
        self._lock, self._maker = threading.Lock(), ThreadPoolExecutor(1)

    def __enter__(self):
        self._scratch = tempfile.TemporaryDirectory(prefix="cds-")
        self.folder = self.folder or Path(self._scratch.name)
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._http.cds = self
        self.url = f"http://127.0.0.1:{self._http.server_port}/api"
        self.env = {"CDSAPI_URL": self.url, "CDSAPI_KEY": self.key}
        threading.Thread(target=self._http.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self._http.shutdown()
        self._http.server_close()
        self._maker.shutdown(cancel_futures=True)
        self._scratch.cleanup()

    def fail(self, fault, times=1, after=0):
        """Have a fault strike `times` times, once it has let `after` chances pass."""
        assert fault in (*REFUSALS, *JOB_FAULTS, *CALL_FAULTS), fault
        self._faults[fault], self._spared[fault] = times, after

    def strikes(self, *faults):
        """The first of the faults that is due."""
        with self._lock:
            for fault in faults:
                if self._spared[fault]:
                    self._spared[fault] -= 1
                elif self._faults[fault]:
                    self._faults[fault] -= 1
                    return fault
        return None

    def accept(self, request):
        job_id = str(uuid.uuid4())
        self.jobs[job_id] = Job(request, self.strikes(*JOB_FAULTS))
        self.submitted.append(request)
        waiting = sum(job.status in ("accepted", "running") for job in list(self.jobs.values()))
        self.most_in_flight = max(self.most_in_flight, waiting)
        return job_id

    def has_made(self, job):
        """Whether the job's file is there. A large one keeps its job running for a while."""
        job.file = job.file or self._maker.submit(self._make, job.request, job.fault)
        return bool(wait([job.file], timeout=5).done)

    def _make(self, request, fault):
        fault = fault if fault in WRONG_CONTENT else None
        recipe = json.dumps([request, self.seed, fault], sort_keys=True).encode()
        path = self.folder / f"synthetic-{hashlib.sha256(recipe).hexdigest()[:16]}.grib"
        if not path.exists():
            with atomic(path) as draft:
                _write(request, fault, self.seed, draft)
        return path


def _write(request, fault, seed, path):
    north, west, south, east = request["area"]
    dx, dy = map(float, request["grid"].split("/"))
    counts = (int(round(span, 6)) + 1 for span in [(east - west) / dx, (north - south) / dy])
    grid = WeatherGrid(west + (dx / 3 if fault == "shifted" else 0), south, dx, dy, *counts)
    (year,), (month,) = request["year"], request["month"]
    hours = [f"{year}-{month}-{day} {hour}" for day in request["day"] for hour in request["time"]]
    time = pd.DatetimeIndex(hours)
    fields = [field for field, name in FIELDS.items() if name in request["variable"]]
    era5.write_large_grib(grid, time, path, fields[fault == "no field" :], seed)
    if fault in (None, "shifted", "no field"):
        return
    good = path.read_bytes()
    last = good.rindex(b"GRIB")
    if fault == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("data.grib", good)
    elif fault == "nan":
        holed = era5.dataset(grid, time[-1], 1, seed)[fields[-1:]]
        holed[fields[-1]][0, 0, 0] = np.nan
        path.write_bytes(good[:last] + era5.write_grib(holed, path).read_bytes())
    else:
        spoilt = {
            "no hour": good[:last],
            "hour twice": good + good[last:],
            "cut": good[: last + 50],
        }
        path.write_bytes(spoilt[fault])


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        self.cds = self.server.cds
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        path = urlsplit(self.path).path
        self.cds.calls.append((self.command, path))
        with suppress(ConnectionError):
            self._route(path.strip("/").split("/")[1:], body)

    do_HEAD = do_POST = do_GET

    def _route(self, path, body):
        token = self.headers.get("PRIVATE-TOKEN")
        match path:
            case ["files", _, job_id]:
                self._send_file(self.cds.jobs[job_id])
            case ["catalogue", "v1", "messages"]:
                self._reply({"messages": []})
            case ["catalogue", "v1", "collections", dataset]:
                self._reply({"id": dataset, "links": [{"rel": "license", "id": "cc-by"}]})
            case _ if token != self.cds.key:
                # The real service is not known to repeat a key. This one does, as a worst case.
                self._refuse(401, "Authentication failed", f"The token {token} is invalid.")
            case ["retrieve", "v1", "processes", "reanalysis-era5-single-levels"]:
                self._reply({"id": path[-1], "message": f"WARNING: Welcome, {token}"})
            case ["retrieve", "v1", "processes", "reanalysis-era5-single-levels", "execution"]:
                self._submit(json.loads(body)["inputs"])
            case ["profiles", "v1", "account", "verification", "pat"]:
                self._reply({"id": 1})
            case ["profiles", "v1", "account", "licences"]:
                self._reply({"licences": [{"id": name} for name in self.cds.licences]})
            case ["retrieve", "v1", "jobs"]:
                jobs = [self._describe(job_id) for job_id in reversed(list(self.cds.jobs))]
                self._reply({"jobs": jobs})
            case ["retrieve", "v1", "jobs", job_id, *rest] if job_id in self.cds.jobs:
                (self._results if rest else self._look)(job_id, self.cds.jobs[job_id])
            case _:
                self._refuse(404, "not found", "There is no such resource.")

    def _submit(self, request):
        if request["data_format"] != "grib" or request["download_format"] != "unarchived":
            self._refuse(*REFUSALS["invalid"])
        elif fault := self.cds.strikes(*REFUSALS):
            self._refuse(*REFUSALS[fault])
        else:
            job_id = self.cds.accept(request)
            if not self.cds.strikes("lost reply"):
                self._reply(self._describe(job_id, "monitor"), 201)

    def _look(self, job_id, job):
        fault = self.cds.strikes("outage", "maintenance page")
        if fault:
            self._send(b"<html>Back soon</html>", 503 if fault == "outage" else 200, "text/html")
        elif job.fault == "forgotten job":
            self._refuse(404, "job not found", f"job {job_id} not found")
        else:
            job.looks += 1
            due = job.looks > self.cds.looks
            if due and job.fault in ENDINGS:
                job.status = ENDINGS[job.fault][0]
            elif due and self.cds.has_made(job):
                job.status = "successful"
            elif job.looks > self.cds.looks / 2:
                job.status = "running"
            self._reply(self._describe(job_id))

    def _describe(self, job_id, rel="self"):
        job = self.cds.jobs[job_id]
        return {
            "jobID": job_id,
            "processID": "reanalysis-era5-single-levels",
            "status": job.status,
            "links": [{"rel": rel, "href": f"{self.cds.url}/retrieve/v1/jobs/{job_id}"}],
            "metadata": {"request": {"ids": job.request}},
        }

    def _results(self, job_id, job):
        if job.fault in ENDINGS:
            self._refuse(400, f"The job has been {job.status}", ENDINGS[job.fault][1])
        elif job.fault == "expired":
            self._refuse(404, "results expired", f"results of job {job_id} expired")
        else:
            value = {
                "href": f"{self.cds.url}/files/node-{len(self.cds.calls)}/{job_id}",
                "file:size": job.file.result().stat().st_size,
                "type": "application/x-grib",
            }
            self._reply({"asset": {"value": value}})

    def _send_file(self, job):
        if job.fault == "file gone":
            self._send(b"NoSuchKey", 404, "text/plain")
            return
        if self.cds.strikes("login page"):
            self._send(b"<html>Please sign in to the network</html>", 200, "text/html")
            return
        path = job.file.result()
        size = path.stat().st_size
        start = int(self.headers.get("Range", "bytes=0-").removeprefix("bytes=").split("-")[0])
        if start >= size:
            self._send(b"", 416, "text/plain")
            return
        fault = self.command == "GET" and self.cds.strikes("dropped", "short", "stall")
        count = (size - start + 1) // 2 if fault else size - start
        promised = count if fault == "short" else size - start
        self.send_response(206 if start else 200)
        self.send_header("Content-Type", "application/x-grib")
        self.send_header("Content-Length", str(promised))
        self.send_header("Accept-Ranges", "bytes")
        self.send_header("ETag", f'"{path.stem}"')
        if start:
            self.send_header("Content-Range", f"bytes {start}-{start + promised - 1}/{size}")
        self.end_headers()
        if self.command == "GET":
            self.cds.offsets.append(start)
            with path.open("rb") as file:
                self.connection.sendfile(file, start, count)
        if fault == "stall":
            self.cds.stalled.set()
            self.cds.closing.wait()

    def _refuse(self, status, title, detail):
        self._reply({"title": title, "detail": detail}, status)

    def _reply(self, content, status=200):
        self._send(json.dumps(content).encode(), status, "application/json")

    def _send(self, body, status, kind):
        self.send_response(status)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(body)
