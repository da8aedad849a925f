"""Laying one set of config keys over another, so that each changes only what it names."""

from collections.abc import Mapping
from functools import partial, reduce
from typing import Any

from pydantic import BaseModel

from h2map.config.messages import is_mapping, section_of
from h2map.config.schema import Config
from h2map.config.spelling import annotations_under, kinds_of, respell

#: Setting the key on the left drops what earlier layers chose for those on the right.
_SUPERSEDES = {
    ("wacc", "source"): ("sheet", "column", "year", "unit", "same_as"),
    ("regions", "source"): ("layer", "id_column", "name_column", "country_column"),
    ("demand", "mw"): ("file",),
    ("demand", "on_days"): ("file",),
    ("demand", "off_days"): ("file",),
}
#: The key that a bare value belongs to, where that is no matter of its section.
_BARE_KEYS = {("maps", "title"): "lcoh", ("maps", "limits"): "lcoh"}


def merge_layers(*layers: Mapping[str, Any], schema: type[Config] = Config) -> dict[str, Any]:
    """The keys that result when each layer overrides those before it."""
    return reduce(partial(_override, schema), layers, {})


def _override(
    schema: type[Config], base: Mapping[str, Any], layer: Mapping[str, Any]
) -> dict[str, Any]:
    """Apply one layer of top-level keys."""
    merged = dict(base)
    for key, given in respell(layer, schema).items():
        if given is None and key in schema.model_fields:
            merged.pop(key, None)
            continue
        annotation = annotations_under(key, [schema])
        is_section = annotation and not is_mapping(annotation[0])
        section = section_of(annotation[0]) if is_section else None
        value, earlier = _spelt_out(given, section), merged.get(key)
        if isinstance(value, Mapping) and section and not isinstance(earlier, Mapping | None):
            continue  # a mistake in an earlier layer, which further keys must not hide
        if isinstance(value, Mapping) and isinstance(earlier, Mapping):
            stale = {old for new in value for old in _SUPERSEDES.get((key, new), ())}
            stale |= value.keys() & getattr(section, "replaced_whole", ())
            earlier = {name: item for name, item in earlier.items() if name not in stale}
        merged[key] = _merge(schema, earlier, value, annotation, (key,))
    return merged


def _merge(
    schema: type[Config], earlier: Any, later: Any, annotation: Any, path: tuple[Any, ...]
) -> Any:
    """`later` over `earlier`. Keys laid over a short form keep what it says of the rest."""
    if earlier is None or not isinstance(later, Mapping):
        return later
    kinds = [schema] if path[:-1] == ("scenarios",) else kinds_of(annotation)
    if not isinstance(earlier, Mapping):
        earlier = _as_keys(earlier, kinds, path)
    if not isinstance(earlier, Mapping):
        return later
    changed = {
        key: _merge(schema, earlier.get(key), item, annotations_under(key, kinds), (*path, key))
        for key, item in later.items()
    }
    return {**earlier, **changed}


def _as_keys(bare: Any, kinds: list[Any], path: tuple[Any, ...]) -> Any:
    """A bare value at any depth as the keys that it stands for, if it is a short form."""
    if path in _BARE_KEYS:
        return {_BARE_KEYS[path]: bare}
    # One number or range for all countries, or one for each.
    if dict[str, float] in kinds or dict[str, tuple[float, ...]] in kinds:
        return {"all": bare}
    return _spelt_out(bare, next(filter(None, map(section_of, kinds)), None))


def _spelt_out(value: Any, section: type[BaseModel] | None) -> Any:
    """A section's short form, such as `demand: flat`, as the keys that it stands for."""
    if not section or isinstance(value, Mapping):
        return value
    try:
        # Only expanded, not checked: it may need the keys of other layers.
        for validator in section.__pydantic_decorators__.model_validators.values():
            if validator.info.mode == "before" and isinstance(keys := validator.func(value), dict):
                return keys
        return section.model_validate(value).model_dump(exclude_unset=True)
    except ValueError:
        return value  # reported later, together with all other mistakes
