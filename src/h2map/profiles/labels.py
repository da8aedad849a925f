"""What the headings and names of profile tables say: a technology, a region, or both."""

import re
from collections.abc import Sequence
from pathlib import Path

from h2map.tables.text import words

_FILLER = re.compile(
    r"%|\b(cf|capacity|factors?|profile|p max pu|pu|p u|in|percent|pct|fraction)\b"
)
_SPELLINGS = {"pv": "solar pv|pv|solar", "wind": "onshore wind|wind onshore|onwind|wind"}
#: Beside a technology, these words make it another one, or another quantity.
_OTHER = re.compile(r"\b(offshore|offwind|rooftop|hsat|thermal|csp|speed|[kmg]wh?)\b")
_IN_NAME = re.compile(r"(?<![a-z])(pv|solar|(?:on)?wind)(?![a-z])", re.IGNORECASE)

is_region = re.compile(
    r"(region|province|bus|node|zone|site|location|area|state)( (id|name|code))?|gid 1"
).fullmatch
is_name = re.compile(r"name|id|generator|country").fullmatch
is_technology = re.compile(r"technology|tech|carrier|type|resource|variable").fullmatch


def bare(text: str) -> str:
    """A heading as `words`, without those that only say capacity factor."""
    return " ".join(_FILLER.sub("", words(text)).split())


def is_value(heading: str) -> bool:
    """Whether a heading says no more than that its column holds the numbers."""
    return bool(heading) and bare(heading) in ("", "value", "values", "availability", "output")


def split_label(text: str, further: Sequence[str] = ()) -> tuple[str, str] | None:
    """The region (as `words`, perhaps empty) and the technology that a label names."""
    label = words(text)
    spellings = {name: re.escape(words(name)) for name in further} | _SPELLINGS
    for part, spelling in spellings.items():
        if re.fullmatch(spelling, bare(text)):
            return "", part
    for part, spelling in spellings.items():
        if match := re.search(rf"\b(?:{spelling})\b", label):
            sides = label[: match.start()], label[match.end() :]
            rest = words(" ".join(side for side in sides if bare(side)))
            if part in further or not _OTHER.search(rest):
                return re.sub(r"^cf | (cf|pu|%|capacity factor)$", "", rest), part
    return None


def part_in_name(path: Path) -> tuple[str, str] | None:
    """The technology that a file's name gives last, and the name without it."""
    found = list(_IN_NAME.finditer(path.stem))
    if not found:
        return None
    rest = path.stem[: found[-1].start()] + path.stem[found[-1].end() :]
    # renewables.ninja marks the names of bias-corrected exports.
    rest = re.sub(r"_(un)?corrected$", "", rest.casefold())
    return "wind" if found[-1][0].lower().endswith("wind") else "pv", rest
