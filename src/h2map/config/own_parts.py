"""Checks across the config for the generators and products that the user names."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

from h2map.config.costs import CostSettings
from h2map.config.messages import unknown_key
from h2map.config.names import plain_name
from h2map.config.schema import Config
from h2map.errors import InputError
from h2map.parts.catalogue import generator, known_parts, parts_of, product_parts
from h2map.parts.part import Part
from h2map.tables.text import nearest

AnyConfig = TypeVar("AnyConfig", bound=Config)


def possible_parts(layers: Iterable[Mapping[str, Any]]) -> list[Part]:
    """The parts that any layer of a config, or any of its scenarios, may give a plant."""
    parts = list(known_parts())
    for keys in _with_scenarios(layers):
        generators, product = keys.get("generators"), keys.get("product")
        if isinstance(generators, Mapping):
            named = [name for name, given in generators.items() if given is not None]
            parts += [generator(str(plain_name(name)), 0) for name in named]
        if isinstance(product, str):
            parts += product_parts(str(plain_name(product)))
    return parts


def stray_costs(merged: Mapping[str, Any], parts: Iterable[Part]) -> dict[str, str]:
    """What is wrong with each key under `costs` that names no part."""
    costs, names = merged.get("costs"), {part.name for part in parts}
    findings = {}
    for key in costs if isinstance(costs, Mapping) else ():
        name = str(plain_name(key))
        if name in names or name in CostSettings.model_fields:
            continue
        if meant := nearest(name, names):
            text = f"no such key. Did you mean `{meant}`?"
        else:
            text = unknown_key(name, CostSettings, Config)
            text += " A part of your own must be named under `generators`, or as the `product`."
        findings[f"costs.{name:.60}"] = text
    return findings


def fitted_to_plant(config: AnyConfig) -> AnyConfig:
    """Without the costs of other scenarios' own parts, and with the columns that it must read."""
    names = [part.name for part in parts_of(config.layout)]
    if config.product in config.generators:
        raise InputError(f"`{config.product}` names a generator and the product. Rename one.")
    own = {
        name: section
        for name, section in config.costs
        if name in names or name in CostSettings.model_fields
    }
    changes: dict[str, Any] = {"costs": CostSettings.model_validate(own)}
    if config.profiles:
        changes["profiles"] = config.profiles.model_copy(update={"columns": config.profile_columns})
    return config.model_copy(update=changes)


def _with_scenarios(layers: Iterable[Mapping[str, Any]]) -> Iterator[Mapping[str, Any]]:
    for layer in layers:
        yield layer
        scenarios = layer.get("scenarios")
        if isinstance(scenarios, Mapping):
            yield from (keys for keys in scenarios.values() if isinstance(keys, Mapping))
