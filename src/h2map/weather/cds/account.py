"""The user's key to the CDS, found where cdsapi looks for it."""

import json
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from h2map.errors import H2mapError, InputError
from h2map.weather.open_store.libraries import open_store_offer

SITE = "https://cds.climate.copernicus.eu"
DEFAULT_URL = f"{SITE}/api"
DATASET = "reanalysis-era5-single-levels"
PROFILE_PAGE = f"{SITE}/profile"
LICENCE_PAGE = f"{SITE}/datasets/{DATASET}?tab=download#manage-licences"
#: The file has two short lines.
MAX_SETTINGS_BYTES = 100_000

_SETTING = re.compile(r"""\s*(url|key)\s*[:=]\s*["'“‘]?(.*?)["'”’]?(?:\s+#.*)?\s*""", re.IGNORECASE)


@dataclass(frozen=True)
class Account:
    """Where the CDS is, and the key that opens it."""

    url: str
    key: str = field(repr=False)
    #: The variable or the file that gave the key, for messages.
    origin: str

    def hide_key(self, text: object) -> str:
        """`text` in a form that is safe to show."""
        return str(text).replace(self.key, "<key>")


def require_key() -> Account:
    """The account in CDSAPI_URL and CDSAPI_KEY, or else in the file CDSAPI_RC or ~/.cdsapirc."""
    path = Path(os.environ.get("CDSAPI_RC") or "~/.cdsapirc").expanduser()
    url, key = (os.environ.get(name, "").strip() for name in ("CDSAPI_URL", "CDSAPI_KEY"))
    url_origin = "CDSAPI_URL" if url else str(path)
    key_origin = "CDSAPI_KEY" if key else str(path)
    saved = {} if url and key else _read_settings(path)
    url, key = url or saved.get("url") or DEFAULT_URL, key or saved.get("key", "")
    if not key:
        raise H2mapError(_no_key_message(path))
    _check_key(key, key_origin)
    _check_url(url, url_origin)
    return Account(url.rstrip("/"), key, key_origin)


def _read_settings(path: Path) -> dict[str, str]:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_SETTINGS_BYTES + 1)
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Check its permissions."
        ) from None
    if len(content) > MAX_SETTINGS_BYTES:
        raise InputError(
            f"{path} is too large: the limit is {MAX_SETTINGS_BYTES:,} bytes. "
            "It should hold two lines, `url:` and `key:`."
        )
    matches = map(_SETTING.fullmatch, _decode(content).splitlines())
    return {match[1].lower(): match[2] for match in matches if match}


def _decode(content: bytes) -> str:
    """The file's text. It begins in ASCII, so zero bytes show a wide encoding that has no mark."""
    encoding = json.detect_encoding(content)
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _check_key(key: str, origin: str) -> None:
    if ":" in key:
        raise InputError(
            f"The CDS key in {origin} has the old form, a number and a colon before the key, "
            f"which the CDS retired in 2024. Replace it with the token at {PROFILE_PAGE}, and "
            f"set the url to {DEFAULT_URL}."
        )
    if not re.fullmatch(r"[\w.~+/=-]+", key, re.ASCII):
        raise InputError(
            f"The CDS key in {origin} holds spaces, brackets or other characters that a key "
            f"cannot have. Copy the token alone from {PROFILE_PAGE}."
        )


def _check_url(url: str, origin: str) -> None:
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable:
        raise InputError(f"The CDS url in {origin} is not a web address. Set it to {DEFAULT_URL}.")
    if url.rstrip("/").endswith("/api/v2"):
        raise InputError(f"The CDS url in {origin} was retired in 2024. Set it to {DEFAULT_URL}.")


def _no_key_message(path: Path) -> str:
    found = f"{path} has no line `key: ...`" if path.exists() else f"there is no {path}"
    if not path.exists() and Path(f"{path}.txt").exists():
        found += f" (but there is {path.name}.txt: rename it)"
    return (
        f"ERA5 from the Climate Data Store (CDS) needs a key. CDSAPI_KEY is not set, and {found}. "
        f"You have three options:\n  1. Get a free key. Register at {SITE}, accept the licence "
        f"at\n     {LICENCE_PAGE}\n     and save these two lines as {path}:\n       url: "
        f"{DEFAULT_URL}\n       key: <the token at {PROFILE_PAGE}>\n  2. Use the open copy of "
        f"ERA5, at 0.25°, which needs no account. In your config,\n     {open_store_offer()}\n  "
        "3. Try h2map offline, on synthetic weather:\n       h2map run --configfile "
        "config/example.yaml   (in the checkout: ./run example)"
    )
