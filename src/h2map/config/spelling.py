"""Values as people type them, brought to the spelling that their keys take."""

import re
import unicodedata
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel

from h2map.config.bias import DOWNLOAD
from h2map.config.costs import CostSettings, OwnCosts
from h2map.config.weather import BY_CLASS, NAMED_SOURCES

#: Each typographic quote that opens a text, and those that may close it.
QUOTES = {"“": "”", "„": "“”", "”": "”", "‘": "’", "‚": "‘’", "«": "»"}

#: The names that keys take beside free text.
_NAMES = {
    ("weather", "source"): NAMED_SOURCES,
    ("wind", "turbine"): (BY_CLASS,),
    ("bias", "wind"): (DOWNLOAD,),
}
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


class YesOrNo:
    """Stands where YAML read a boolean that the key does not take, lest it count as 1 or 0."""

    def __repr__(self) -> str:
        return "yes, no, on, off, true or false"


def respell(value: Any, annotation: Any, path: tuple[Any, ...] = ()) -> Any:
    """`value` for a field of this type. What is unclear stays, for the schema to refuse."""
    kinds = kinds_of(annotation)
    if not kinds or Any in kinds:
        return value
    if isinstance(value, list):
        return [respell(item, annotation, path) for item in value]
    if not isinstance(value, Mapping):
        return _scalar(value, kinds, path)
    key_kinds = kinds_of([get_args(kind)[0] for kind in kinds if get_origin(kind) is dict])
    respelt = {}
    for given, item in value.items():
        key = _scalar(given, key_kinds, (*path, None))
        key = given if key in respelt or (key != given and key in value) else key
        respelt[key] = respell(item, annotations_under(key, kinds), (*path, key))
    return respelt


def annotations_under(key: Any, kinds: list[Any]) -> list[Any]:
    """What `key` may hold, in a section or a mapping of any of these types."""
    fields = [s.model_fields[key].annotation for s in _sections(kinds) if key in s.model_fields]
    if not fields and CostSettings in kinds:
        return [OwnCosts]
    return fields or [get_args(kind)[1] for kind in kinds if get_origin(kind) is dict]


def _scalar(value: Any, kinds: list[Any], path: tuple[Any, ...]) -> Any:
    # A bare value in place of a section is taken like that section's first key.
    firsts = [next(iter(section.model_fields.values())).annotation for section in _sections(kinds)]
    kinds = kinds + kinds_of(firsts)
    is_name = path in [("name",), ("scenarios", None)]
    if isinstance(value, bool):
        is_number = bool not in kinds and (int in kinds or float in kinds)
        return YesOrNo() if is_name or is_number else value
    if isinstance(value, date):
        return str(value)
    if not isinstance(value, str):
        return value
    if len(value) > 1 and value[-1] in QUOTES.get(value[0], ""):
        value = value[1:-1]
    if is_name:  # macOS writes an accent as a sign of its own
        return unicodedata.normalize("NFC", value)
    choices = [name for kind in kinds if get_origin(kind) is Literal for name in get_args(kind)]
    for name in (*choices, *_NAMES.get(path, ())):
        # A folder called CDS stays a folder.
        if _plain(name) == _plain(value) and (name in choices or not Path(value).exists()):
            return name
    return value if str in kinds else _number(value, kinds)


def looks_like_number(text: str) -> bool:
    """Whether a text is meant as a number, even if it is unclear which."""
    return bool(_NUMBER.fullmatch(_bare(text)))


def typed_number(text: str) -> float | None:
    """1e3 and 7,5 as numbers. None for other text, and for 1,395, which may be either of two."""
    if not looks_like_number(text) or _MAYBE_THOUSANDS.fullmatch(_bare(text)):
        return None
    return float(_bare(text).replace(",", "."))


def _bare(text: str) -> str:
    return text.strip().replace("\N{MINUS SIGN}", "-")


def _number(text: str, kinds: list[Any]) -> Any:
    number = typed_number(text)
    if number is None:
        return text
    if float in kinds:
        return number
    return int(number) if int in kinds and number.is_integer() and "," not in text else text


def _plain(name: object) -> str:
    return re.sub("[ _]", "-", unicodedata.normalize("NFKC", str(name)).strip().casefold())


def kinds_of(annotation: Any) -> list[Any]:
    """The types that one value may have, through unions, tuples and a list of annotations."""
    origin = get_origin(annotation)
    if origin is Annotated:
        return kinds_of(get_args(annotation)[0])
    if isinstance(annotation, list) or origin not in (None, dict, Literal):
        members = annotation if isinstance(annotation, list) else get_args(annotation)
        return [kind for member in members for kind in kinds_of(member)]
    return [annotation]


def _sections(kinds: list[Any]) -> list[type[BaseModel]]:
    return [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)]
