"""The text of a shapefile that has no .cpg file to name its encoding."""

import codecs
import re

import pandas as pd

#: The code pages of Windows for scripts other than Latin, in which shapefiles are written.
_OTHER_SCRIPTS = ["cp874", "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950"]
_NOT_LATIN = re.compile(rb"[\x80-\xff]{4}")


def recode(features: pd.DataFrame) -> str | None:
    """Correct, in place, text that was read as Latin-1. Return the code page if it is a guess."""
    columns = list(features.select_dtypes(["object", "string"]))
    values = (value for column in columns for value in features[column] if isinstance(value, str))
    texts = list(dict.fromkeys(text for text in values if not text.isascii()))
    try:
        raw = [text.encode("latin-1") for text in texts]
    except UnicodeError:
        return None  # the table's own header named a code page
    if not raw:
        return None
    decoded, guess = _as_utf8(raw), None
    if decoded is None:
        guess = _code_page(b"\n".join(raw[:2000]))
        decoded = [data.decode(guess, errors="replace") for data in raw]
    right = dict(zip(texts, decoded, strict=True))
    for column in columns:
        features[column] = features[column].map(lambda value: right.get(value, value))
    return guess


def _as_utf8(raw: list[bytes]) -> list[str] | None:
    """A column's width may have cut a value's last letter in two, which is then dropped."""
    try:
        texts = [codecs.getincrementaldecoder("utf-8")().decode(data) for data in raw]
    except UnicodeError:
        return None
    return None if all(map(str.isascii, texts)) else texts


def _code_page(data: bytes) -> str:
    if _NOT_LATIN.search(data):
        from charset_normalizer import from_bytes

        if best := from_bytes(data, cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    return "cp1252"
