"""From the bytes of a user's file to text, and small helpers for text in messages."""

import codecs
import difflib
import logging
import os
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path

from h2map.errors import InputError

logger = logging.getLogger(__name__)

MAX_TEXT_BYTES = 500_000_000

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
#: The code pages of Windows. Rarer encodings would often win by chance, and some swallow digits.
_OTHER_SCRIPTS = ["cp874", "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950"]
_LATIN_SCRIPTS = ["cp1252", "cp1250", "cp1254", "cp1257", "cp1258"]
#: The library skips some of its tests on short data, which is therefore repeated.
_LEAST_SAMPLE_BYTES = 500
# Anything beyond ASCII but a lone sign of a unit or of punctuation.
_DOUBTFUL = re.compile("[^\0-\x7f\xa0°²€©–—‘’“”]|[^\0-\x7f]{2}")
_CELL_BORDER = re.compile('[\n\r\t,;|"]')
# Lone accents among ASCII letters are too little to tell code pages apart by statistics.
_NOT_LATIN = re.compile(rb"[\x80-\xff]{3}")
# A byte that is not UTF-8. Beside another letter beyond ASCII, it points to a code page.
_STRAY = re.compile("[\udc80-\udcff]")
_STRAY_IN_A_RUN = re.compile("[\udc80-\udcff][^\0-\x7f]|[^\0-\x7f][\udc80-\udcff]")


def read_bytes(path: str | Path, max_bytes: int) -> bytes:
    """A file's content, unless it is missing, unreadable or larger than `max_bytes`."""
    path = Path(path)
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the path of a file.")
        if path.stat().st_size > max_bytes:
            raise InputError(
                f"{path} is larger than the limit of {max_bytes / 1e6:g} MB. "
                "Keep only the part that is needed."
            )
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the path.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}). Close it in other programs, "
            "and check its path and permissions."
        ) from None


def read_text(path: str | Path, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """A text file in any usual encoding, with no byte-order mark and with Unix line ends."""
    return decode(read_bytes(path, max_bytes), path)


def decode(data: bytes, path: str | Path) -> str:
    """`data` as text, with a warning in the log if its encoding is a guess."""
    text, warning = decode_quietly(data, path)
    if warning:
        _warn_once(warning, os.getpid())
    return text


def decode_quietly(data: bytes, path: str | Path) -> tuple[str, str]:
    """Unicode where it is marked or valid, else the likeliest code page and a warning of that."""
    marked, guess = _marked_unicode(data), ""
    try:
        text = data.decode(marked or _unmarked_unicode(data))
    except UnicodeDecodeError:
        if marked:
            text = "\0"
        elif text := _utf8_with_strays(data):
            guess = "a mix of UTF-8 and cp1252"
        else:
            guess = guess_code_page(data)
            text = data.decode(guess, errors="replace")
    if "\0" in text:
        raise InputError(f"{path} is not text, or is damaged. Save it again as UTF-8.")
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    return text, _guess_warning(path, guess, text) if guess else ""


def guess_code_page(data: bytes) -> str:
    """The likeliest code page of Windows. A few short names are often too little to tell by."""
    if _NOT_LATIN.search(data):
        from charset_normalizer import from_bytes

        sample = b"\n".join([data] * (1 + _LEAST_SAMPLE_BYTES // len(data)))
        for pages in (_OTHER_SCRIPTS, _LATIN_SCRIPTS):
            if best := from_bytes(sample, cp_isolation=pages).best():
                return best.encoding
    return "cp1252"


def _guess_warning(path: str | Path, encoding: str, text: str) -> str:
    """The warning for `text` in a guessed encoding, unless only signs such as ° depend on it."""
    found = _DOUBTFUL.search(text)
    if not found:
        return ""
    before = _CELL_BORDER.split(text[max(found.start() - 20, 0) : found.start()])[-1]
    after = _CELL_BORDER.split(text[found.start() : found.start() + 30])[0]
    return (
        f"{path} is not UTF-8, so its encoding was guessed as {encoding}, which gives "
        f"{quote(before + after)}. A name that is read wrongly does not match the same name in "
        "another file. Save the file as UTF-8."
    )


@lru_cache
def _warn_once(warning: str, process: int) -> None:
    """A file may be read several times. A job that starts as a fork must warn in its own log."""
    logger.warning("Warning: %s", warning)


def is_guessed(data: bytes) -> bool:
    """Whether `decode` has only statistics to choose a code page by."""
    try:
        data.decode(_marked_unicode(data) or _unmarked_unicode(data))
    except UnicodeDecodeError:
        return bool(_NOT_LATIN.search(data)) and not _utf8_with_strays(data)
    return False


def _marked_unicode(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def _unmarked_unicode(data: bytes) -> str:
    """In UTF-16, every other byte of Latin text is zero."""
    start = data[:2000]
    if start[1::2].count(0) > len(start) / 4:
        return "utf-16-le"
    return "utf-16-be" if start[::2].count(0) > len(start) / 4 else "utf-8"


def _utf8_with_strays(data: bytes) -> str:
    """UTF-8 with a few letters that were pasted in as Windows-1252, or else "" for other data."""
    text = data.decode("utf-8", errors="surrogateescape")
    strays = sum(1 for _ in _STRAY.finditer(text))
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - strays
    if sound < strays or _STRAY_IN_A_RUN.search(text):
        return ""
    return _STRAY.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text)


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """`text` for comparing: lower-case words, without accents or punctuation; % is a word."""
    plain = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(sign for sign in plain if unicodedata.category(sign) not in ("Mn", "Cf"))
    return " ".join(re.findall(r"[^\W_]+|%", plain))


def quote(value: object) -> str:
    """A user's text for a message: quoted, on one line, and short."""
    text = " ".join(str(value).split())
    return repr(text if len(text) <= 50 else text[:47] + "...")


def listing(items: Iterable[object], limit: int = 12, separator: str = ", ") -> str:
    """The first `limit` items, and how many more there are."""
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - limit} more" if len(texts) > limit else ""
    return separator.join(texts[:limit]) + rest


def with_and(names: Sequence[str]) -> str:
    """Names as in a sentence: "PV, wind and battery"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def nearest(text: str, choices: Iterable[str]) -> str | None:
    """The choice of which `text` looks like a misspelling."""
    by_words = {words(choice): choice for choice in choices}
    close = difflib.get_close_matches(words(text[:100]), by_words, n=1, cutoff=0.8)
    return by_words[close[0]] if close else None
