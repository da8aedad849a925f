"""Pydantic's findings as messages: the nearest right key, or the range of a value."""

import difflib
import re
import typing
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from h2map.config.costs import CostSettings, OwnCosts
from h2map.config.spelling import YesOrNo, kinds_of

_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
_GROUPED = re.compile(r"-?\d{1,3}([,.' \u202f]\d{3})+([.,]\d+)?")
_RANGE_ERRORS = {"greater_than", "greater_than_equal", "less_than", "less_than_equal"}


def section_of(annotation: Any) -> type[BaseModel] | None:
    """The section that a field holds, through optionals, lists and mappings."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(section_of, typing.get_args(annotation))), None)


def walk(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    """Every field under `model`, with its dotted key."""
    for name, field in model.model_fields.items():
        yield prefix + name, field
        if section := section_of(field.annotation):
            yield from walk(section, f"{prefix}{name}.")


def range_of(field: FieldInfo) -> str:
    """The bounds of a field in words, or nothing."""
    return " and ".join(
        f"{words} {bound:,.10g}"
        for name, words in _BOUNDS.items()
        for rule in field.metadata
        if (bound := getattr(rule, name, None)) is not None
    )


def explain(model: type[BaseModel], error: Mapping[str, Any]) -> tuple[str, str]:
    """The dotted key that one of pydantic's errors concerns, and what is wrong with it."""
    path, field, section = _follow(model, error["loc"])
    if error["type"] in ("extra_forbidden", "invalid_key"):
        key = str(error["loc"][-1])
        return ".".join([*path, key]), unknown_key(key, section or model, model)
    given = f"{error['input']!r:.60}"
    if isinstance(error["input"], YesOrNo):
        text = (
            f"{given} is read as yes or no. Give a number or a name, and put such a name in quotes"
        )
    elif isinstance(error["input"], str) and _GROUPED.fullmatch(error["input"]):
        text = f"{given} is unclear. Write numbers as 1395 or 1.395, with no thousands separator"
    elif error["type"] == "too_long":
        text = f"has too many items; the limit is {error['ctx']['max_length']}"
    elif error["type"] in _RANGE_ERRORS and field and range_of(field):
        text = f"{given} is out of range. It must be {range_of(field)}"
    elif error["type"] == "value_error":
        text = error["msg"].removeprefix("Value error, ")
    elif error["type"] == "model_type" and section:
        text = f"{given} is not a set of keys. Give some of {', '.join(section.model_fields)}"
    elif error["type"] == "missing":
        text = "is missing"
    else:
        text = f"{given} is not valid. {error['msg'].replace('Input', 'It', 1)}"
    return ".".join(path), text if text.endswith((".", "?")) else f"{text}."


def _follow(
    model: type[BaseModel], location: tuple[str | int, ...]
) -> tuple[list[str], FieldInfo | None, type[BaseModel] | None]:
    """Follow an error's location, without the names that pydantic adds for union members."""
    path: list[str] = []
    field = None
    section: type[BaseModel] | None = model
    is_users_name = False  # of a layer, a policy or a country, say
    for step in location:
        if is_users_name:
            path.append(f"{step!s:.60}")
            is_users_name = False
        elif isinstance(step, int):
            path.append(f"item {step + 1}")
        elif section and step in section.model_fields:
            field = section.model_fields[step]
            section = section_of(field.annotation)
            path.append(step)
            is_users_name = is_mapping(field.annotation)
        elif section is CostSettings:  # a part of the user's own
            path.append(f"{step:.60}")
            section = OwnCosts
        else:
            is_users_name = step.startswith("dict[")
    return path, field, section


def is_mapping(annotation: Any) -> bool:
    """Whether a field takes names of the user's choice, and nothing else."""
    kinds = [kind for kind in kinds_of(annotation) if kind is not type(None)]
    return len(kinds) == 1 and typing.get_origin(kinds[0]) is dict


def unknown_key(key: str, section: type[BaseModel], model: type[BaseModel]) -> str:
    siblings = list(section.model_fields)
    spelt = key.lower().replace("-", "_").replace(" ", "_")
    near = (
        difflib.get_close_matches(spelt, siblings, n=1, cutoff=0.7)
        or [name for name in siblings if name.startswith(f"{spelt}_")]
        or [dotted for dotted, _ in walk(model) if f".{dotted}".endswith(f".{spelt}")]
        or difflib.get_close_matches(spelt, siblings, n=1, cutoff=0.5)
    )
    if near:
        return f"no such key. Did you mean `{near[0]}`?"
    return f"no such key. The keys here are {', '.join(siblings)}."
