"""Which columns hold ids, names and countries, in the files of the usual publishers."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any

import pandas as pd

#: What GADM writes where it has no id or no name.
GADM_BLANKS = ["NA", "?", "n.a."]

_HDX = r"adm(?:in)?(\d)"
_HDX_BELOW_0 = "adm(?:in)?[1-9]p?code?"
#: Patterns of headings, in lower case and with only letters and digits. The first is preferred:
#: ours, then those of GADM, geoBoundaries, Natural Earth, HDX/OCHA and NUTS. A group is the level.
_HEADINGS = {
    "id": (
        *("id", "regionid", r"gid(\d)", "shapeid", f"{_HDX}(?:pcode?|code)", "nutsid"),
        *("region", "code", "pcode"),
    ),
    "name": (
        *("name", "regionname", r"name([1-5])", "shapename", "province", "region"),
        f"{_HDX}(?:en|nameen|name|fr|es|pt|name[a-z]{{2}}|ref|refname|(?!id)[a-z]{{2}})",
        *("namelatn", "nutsname", "nameen"),
    ),
    "country": (*("gid0", "shapegroup", "adm0a3", "country", "iso3", "isoa3", "countrycode"),),
    # These count only where they hold a country that we know.
    "country_hint": (
        *("adm(?:in)?0(?:pcode?|en|name|name[a-z]{2}|fr|es|pt)", "cntrcode", "cntrid"),
        *("iso", "iso2", "isoa2", "name0", "admin", "countryname"),
    ),
}
#: Of the names of one level, English and the file's main one come before other languages.
_MAIN_NAME = re.compile(r".*\d(en|nameen|name)")


def is_gadm(features: pd.DataFrame) -> bool:
    """Whether the columns are those of GADM."""
    return any(re.fullmatch(r"gid_\d", str(column).strip().lower()) for column in features)


def as_text(cells: pd.Series) -> pd.Series:
    """A column as tidy text, which is empty where it has no value."""
    return cells.astype(object).map(_text)


def candidates(features: pd.DataFrame, role: str) -> Iterator[pd.Series]:
    """The columns that may hold the `id`, `name` or `country`, best first. None is empty.

    Columns of several levels count as one, in which each feature has its finest value.
    """
    is_country = role.startswith("country")  # NA is Namibia there
    blanks = GADM_BLANKS if not is_country and is_gadm(features) else []
    for pattern in _HEADINGS[role]:
        by_level: dict[int, pd.Series] = {}
        for level, column in _matching(features, pattern):
            text = as_text(features[column])
            text = text.mask(text.isin(blanks), "")
            if is_country and text.any():
                yield text
            elif text.any():
                by_level.setdefault(level, text)
        if role == "name" and pattern.startswith(_HDX) and _matching(features, _HDX_BELOW_0):
            by_level.pop(0, None)  # the country's name is not that of its provinces
        if by_level:
            yield _finest(by_level, features)


def country_prefixes(features: pd.DataFrame) -> Iterator[pd.Series]:
    """The letters that begin the ids of GADM, HDX/OCHA and NUTS, which are a country's code."""
    for pattern, letters in ((r"gid\d", "{3}"), (f"{_HDX}pcode?", "{2,3}"), ("nutsid", "{2}")):
        for _, column in _matching(features, pattern):
            yield as_text(features[column]).str.extract(f"^([A-Z]{letters})")[0].fillna("")


def levels(features: pd.DataFrame) -> pd.Series | None:
    """The level of each feature, where one layer holds several, as that of NUTS does."""
    for _, column in _matching(features, "levlcode"):
        if (text := as_text(features[column])).nunique() > 1:
            return text
    return None


def _finest(by_level: dict[int, pd.Series], features: pd.DataFrame) -> pd.Series:
    """A coarser level stands in only where a feature has no finer one, not for a lost value."""
    finest, *coarser = sorted(by_level, reverse=True)
    text = by_level[finest]
    lacking = text == ""
    for _, column in _matching(features, f"gid{finest}"):
        lacking &= as_text(features[column]) == ""
    for level in filter(None, coarser):
        text = text.mask(lacking & (text == ""), by_level[level])
    return text


def _matching(features: pd.DataFrame, pattern: str) -> list[tuple[int, str]]:
    """The level and heading of each column that fits a pattern."""
    keys = {column: re.sub(r"[\W_]", "", str(column).lower()) for column in features}
    found = []
    for column in sorted(keys, key=lambda column: not _MAIN_NAME.fullmatch(keys[column])):
        if match := re.fullmatch(pattern, keys[column]):
            found.append((int(match[1]) if match.groups() else 0, str(column)))
    return found


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if value is None or pd.isna(value) is True:
        return ""
    return unicodedata.normalize("NFC", " ".join(str(value).split()))
