"""One file over HTTP: resumed where it broke off, and checked before it counts.

pooch 1.9 cannot resume, so each break would cost all that has come of a file of up to 1.7 GB.
"""

import hashlib
import json
import logging
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from urllib.parse import urlsplit

import requests

from h2map.config.downloads import DownloadSettings
from h2map.download.cache import partial_path, require_space, spell_size, writing
from h2map.download.retry import PassingFault, retry, retry_after_s
from h2map.errors import H2mapError
from h2map.files import FORMAT_VERSION, atomic
from h2map.parallel import track

#: The longest waits for a connection, and for its next byte.
TIMEOUT_S = (20, 120)
BLOCK_BYTES = 2**16
#: A try that gains this much does not count against `downloads.retries`.
HEADWAY_BYTES = 2**24
#: Zenodo is reported to refuse the default name of the library requests.
HEADERS = {"User-Agent": f"h2map/{version('h2map')}", "Accept-Encoding": "identity"}

WEB_PAGE = re.compile(rb"(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*)*<(!doctype html|html|head|body)", re.I)

logger = logging.getLogger(__name__)


class NotFound(H2mapError):
    """The server says that it has no such file."""


def fetch(
    url: str,
    path: Path,
    downloads: DownloadSettings,
    check: Callable[[Path], object] | None = None,
    size: int | None = None,
    identity: str | None = None,
    other_way: str = "",
) -> Path:
    """Download `url` to `path`, unless that exists. `size` is in bytes, where it is known.

    `check` sees the whole file before it gets its name. It refuses the file by raising an
    `H2mapError`, or a `PassingFault` to have it downloaded again. `identity` names a file whose
    address changes from run to run. `other_way` ends the message of a download that fails.
    """
    if path.exists():
        return path
    with writing(path):
        if not path.exists():
            transfer = _Transfer(url, path, check, size, identity or url, other_way)
            advice = f"Run again later. {transfer.by_hand}"
            retry(transfer.attempt, downloads, advice, lambda: transfer.held // HEADWAY_BYTES)
    return path


def untrusted(host: str | None) -> str:
    """The message for a certificate that is refused."""
    return (
        f"The certificate of {host} is not trusted. Behind a company proxy, set "
        "REQUESTS_CA_BUNDLE to the company's certificates."
    )


class _Transfer:
    """A partial file, with a note of which version of the remote file it is the start of."""

    def __init__(
        self,
        url: str,
        path: Path,
        check: Callable[[Path], object] | None,
        size: int | None,
        identity: str,
        other_way: str,
    ) -> None:
        self.url, self.path, self.check, self.size = url, path, check, size
        self.identity, self.other_way = identity, other_way
        self.part = partial_path(path)
        self.note = path.with_name(f".{path.name}.resume")
        self.shown = re.sub(r"//[^/]*@", "//", url)
        by_hand = f"You can also download {self.shown} by hand, and save it as {path}."
        self.by_hand = f"{by_hand} {other_way}".strip()

    @property
    def held(self) -> int:
        """The bytes that have arrived."""
        return self.part.stat().st_size if self.part.exists() else 0

    def attempt(self) -> None:
        """Get the rest of the file, check it, and give it its name."""
        with self._network():
            total = self._receive()
        if total is not None and self.held < total:
            raise self._fault(f"only {self.held:,} of {total:,} bytes arrived")
        try:
            self._verify(total)
        except H2mapError:
            self._discard()
            raise
        self.part.replace(self.path)
        self.note.unlink(missing_ok=True)

    def _receive(self) -> int | None:
        """Add to the partial file. Return the size it should have, if anyone has said."""
        noted = self._noted()
        headers = dict(HEADERS)
        if noted and self.held:
            headers |= {"Range": f"bytes={self.held}-", "If-Range": noted["version"]}
        with requests.get(self.url, headers=headers, stream=True, timeout=TIMEOUT_S) as reply:
            start = self.held if reply.status_code == 206 else 0
            total = _total_bytes(reply)
            if reply.status_code in (206, 416) and "Range" in headers:
                if reply.status_code == 416 or noted != self._describe(reply, start):
                    self._discard()
                    return self._receive()
            elif reply.status_code != 200:
                raise self._refusal(reply)
            blocks = reply.iter_content(BLOCK_BYTES)
            first = next(blocks, b"")
            if not start:
                self._refuse_web_page(first)
            if None not in (total, self.size) and total != self.size:
                raise self._fault(f"the server offers {total:,} bytes instead of {self.size:,}")
            total = self.size if total is None else total
            if not start:
                self._discard()
                with atomic(self.note) as draft:
                    draft.write_text(json.dumps(self._describe(reply, 0)), encoding="utf-8")
            self._append(first, blocks, None if total is None else total - start)
        return total

    def _append(self, first: bytes, blocks: Iterator[bytes], due: int | None) -> None:
        amount = "size not stated" if due is None else spell_size(due)
        logger.info("Downloading %s (%s%s).", self.path.name, amount, " left" if self.held else "")
        require_space(self.path.parent, due or 0)
        with self.part.open("ab") as file:
            file.write(first)
            for block in track(blocks, self.path.name, due and -(-due // BLOCK_BYTES)):
                file.write(block)
            file.flush()
            os.fsync(file.fileno())

    def _describe(self, reply: requests.Response, start: int) -> dict | None:
        """What tells this version of the file from others, if the reply runs from `start`."""
        tag = reply.headers.get("ETag", "")
        mark = tag if tag and not tag.startswith("W/") else reply.headers.get("Last-Modified")
        misplaced = start and not reply.headers.get("Content-Range", "").startswith(
            f"bytes {start}-"
        )
        if not mark or misplaced or _is_encoded(reply):
            return None
        return {
            "format_version": FORMAT_VERSION,
            "address": hashlib.sha256(self.identity.encode()).hexdigest(),
            "version": mark,
            "bytes": _total_bytes(reply),
        }

    def _noted(self) -> dict | None:
        try:
            noted = json.loads(self.note.read_bytes())
        except (FileNotFoundError, ValueError):
            return None
        return noted if isinstance(noted, dict) and "version" in noted else None

    def _verify(self, total: int | None) -> None:
        if not self.held:
            raise self._fault("the server sent an empty file")
        if total is not None and self.held != total:
            raise self._fault(f"{self.held:,} bytes arrived instead of {total:,}")
        try:
            if self.check:
                self.check(self.part)
        except H2mapError as error:
            cause = str(error).replace(str(self.part), self.path.name).rstrip(".")
            if isinstance(error, PassingFault):
                raise self._fault(cause) from None
            raise H2mapError(
                f"The download of {self.path.name} is not usable: {cause}. {self.by_hand}"
            ) from None

    def _refuse_web_page(self, start: bytes) -> None:
        if WEB_PAGE.match(start[:1024]):
            raise self._fault(
                "a web page arrived in its place, as happens with a login page or a server that "
                "is down"
            )

    def _discard(self) -> None:
        self.part.unlink(missing_ok=True)
        self.note.unlink(missing_ok=True)

    def _fault(self, cause: str, wait_s: float | None = None) -> PassingFault:
        return PassingFault(f"Cannot download {self.path.name}: {cause}.", wait_s)

    def _refusal(self, reply: requests.Response) -> H2mapError:
        status = reply.status_code
        cause = f"the server answers {status} {reply.reason or ''}".strip()
        if status in (408, 425, 429) or status >= 500:
            return self._fault(cause, retry_after_s(reply.headers))
        kind = NotFound if status in (404, 410) else H2mapError
        return kind(
            f"Cannot download {self.shown}: {cause}. If you can get the file elsewhere, save it "
            f"as {self.path}. {self.other_way}".strip()
        )

    @contextmanager
    def _network(self) -> Iterator[None]:
        """Put the faults of the network into words."""
        try:
            yield
        except requests.exceptions.SSLError as error:
            if "CERTIFICATE" not in str(error).upper():
                raise self._fault("the secure connection was interrupted") from None
            raise H2mapError(f"{untrusted(self._host)} {self.by_hand}") from None
        except requests.Timeout:
            raise self._fault(f"{self._host} did not answer in time") from None
        except requests.ConnectionError:
            raise self._fault(f"no connection to {self._host}. Check the network") from None
        except (requests.TooManyRedirects, ValueError):
            raise H2mapError(
                f"{self.shown} is not the address of a file. Correct it, or save the file as "
                f"{self.path}."
            ) from None
        except requests.RequestException:
            raise self._fault("the connection was interrupted") from None

    @property
    def _host(self) -> str | None:
        return urlsplit(self.url).hostname


def _is_encoded(reply: requests.Response) -> bool:
    return reply.headers.get("Content-Encoding", "identity") != "identity"


def _total_bytes(reply: requests.Response) -> int | None:
    """The size of the whole file, where the reply states it."""
    header = "Content-Range" if reply.status_code == 206 else "Content-Length"
    stated = reply.headers.get(header, "").rpartition("/")[2]
    return int(stated) if stated.isdecimal() and not _is_encoded(reply) else None
