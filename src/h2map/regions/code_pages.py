"""The text of a shapefile whose .cpg file, which names its encoding, is missing or wrong."""

import codecs

import pandas as pd

from h2map.tables.text import guess_code_page


def recode(features: pd.DataFrame, may_guess: bool) -> str | None:
    """Correct, in place, text that was read as Western. Return the code page if it is a guess.

    Text that is valid as UTF-8 is UTF-8, whatever the file says of itself.
    """
    columns = list(features.select_dtypes(["object", "string"]))
    values = (value for column in columns for value in features[column] if isinstance(value, str))
    texts = list(dict.fromkeys(text for text in values if not text.isascii()))
    try:
        raw = list(map(_western_bytes, texts))
    except UnicodeError:
        return None  # the file named the code page of another script
    if not raw:
        return None
    decoded, guess = _as_utf8(raw), None
    if decoded is None:
        if not may_guess:
            return None
        guess = guess_code_page(b"\n".join(raw[:2000]))
        decoded = [data.decode(guess, errors="replace") for data in raw]
    right = dict(zip(texts, decoded, strict=True))
    for column in columns:
        features[column] = features[column].map(lambda value: right.get(value, value))
    return guess


def _western_bytes(text: str) -> bytes:
    try:
        return text.encode("latin-1")
    except UnicodeError:
        return text.encode("cp1252")


def _as_utf8(raw: list[bytes]) -> list[str] | None:
    """A column's width may have cut a value's last letter in two, which is then dropped."""
    try:
        texts = [codecs.getincrementaldecoder("utf-8")().decode(data) for data in raw]
    except UnicodeError:
        return None
    return None if all(map(str.isascii, texts)) else texts
