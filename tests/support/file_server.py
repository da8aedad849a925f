"""A loopback web server for the files of a folder, with Range and faults on demand."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

WEB_PAGE = b"<!DOCTYPE html>\n<html><body>Down for maintenance</body></html>"


class FileServer(ThreadingHTTPServer):
    """Use as `with FileServer(folder) as server`, and ask for `server.url + "/name"`.

    Each request takes the first of `faults` off the list:

    - a status, or `(status, headers)`
    - `"drop"`: the connection closes halfway
    - `"short"`: half of the file, with no length stated
    - `"html"`: a web page with status 200
    - `"hang"`: no answer
    - `"no-range"`, `"no-if-range"`: the server ignores that header
    - `"no-etag"`: like `"drop"`, and nothing tells the file's version
    - `None`: no fault

    `requests` lists `(path, Range header)`, and `agents` each User-Agent. A folder is answered with
    its `index.json`, in which `{server}` stands for `url`.
    """

    def __init__(self, folder, faults=()):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.folder = Path(folder).resolve()
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.faults = list(faults)
        self.requests = []
        self.agents = []
        self.closing = threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, request, address):
        """Clients may hang up."""


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, name = self.server, unquote(urlsplit(self.path).path)
        server.requests.append((name, self.headers.get("Range")))
        server.agents.append(self.headers.get("User-Agent"))
        fault = server.faults.pop(0) if server.faults else None
        path = (server.folder / name.lstrip("/")).resolve()
        if fault == "hang":
            server.closing.wait()
        elif fault == "html":
            self._reply(200, {"Content-Type": "text/html"}, WEB_PAGE)
        elif isinstance(fault, int | tuple):
            self._reply(*(fault if isinstance(fault, tuple) else (fault, {})))
        elif not path.is_relative_to(server.folder):
            self._reply(404, {})
        elif (path / "index.json").is_file():
            index = (path / "index.json").read_bytes()
            self._reply(200, {}, index.replace(b"{server}", server.url.encode()))
        elif path.is_file():
            self._send_file(path, fault)
        else:
            self._reply(404, {})

    def _send_file(self, path, fault):
        size, start = path.stat().st_size, 0
        tag = f'"{size}-{path.stat().st_mtime_ns}"'
        headers = {} if fault == "no-etag" else {"ETag": tag}
        same = fault == "no-if-range" or self.headers.get("If-Range", tag) == tag
        if (wanted := self.headers.get("Range")) and same and fault != "no-range":
            start = int(wanted.removeprefix("bytes=").partition("-")[0])
            if start >= size:
                self._reply(416, {"Content-Range": f"bytes */{size}"})
                return
            headers["Content-Range"] = f"bytes {start}-{size - 1}/{size}"
        if fault != "short":
            headers["Content-Length"] = size - start
        self._begin(206 if "Content-Range" in headers else 200, headers)
        due = (size - start) // (2 if fault in ("drop", "short", "no-etag") else 1)
        with path.open("rb") as file:
            file.seek(start)
            while block := file.read(min(due, 2**20)):
                self.wfile.write(block)
                due -= len(block)

    def _reply(self, status, headers, body=b""):
        self._begin(status, {**headers, "Content-Length": len(body)})
        self.wfile.write(body)

    def _begin(self, status, headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, str(value))
        self.end_headers()

    def log_message(self, *arguments):
        """Stay quiet."""
