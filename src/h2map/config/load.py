"""From YAML files and overrides to a checked config for each scenario."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from h2map.config.merging import merge_layers
from h2map.config.messages import explain
from h2map.config.names import PARTS_KEY
from h2map.config.own_parts import fitted_to_plant, possible_parts, stray_costs
from h2map.config.schema import Config
from h2map.config.yaml_text import MisreadError, parse_yaml
from h2map.errors import InputError
from h2map.tables.text import decode, is_guessed, read_bytes

BASE = "base"
MAX_CONFIG_BYTES = 1_000_000
MAX_SCENARIOS = 200

_HOW_TO_WRITE = "Write `key: value`, indent with spaces, and write paths with forward slashes."


def read_yaml(path: str | Path) -> dict[str, Any]:
    """The keys of a config file, in any usual encoding."""
    path = Path(path)
    if not path.is_file():
        raise InputError(f"The config file {path} does not exist. Check the path.")
    if path.stat().st_size > MAX_CONFIG_BYTES:
        raise InputError(
            f"{path} is larger than the limit of {MAX_CONFIG_BYTES:,} bytes for a config file. "
            "Check that it is the right file."
        )
    data = read_bytes(path, MAX_CONFIG_BYTES)
    try:
        content = parse_yaml(decode(data, path).replace("\xa0", " "))
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        advice = "" if isinstance(error, MisreadError) else f" {_HOW_TO_WRITE}"
        raise InputError(f"{place}: {getattr(error, 'problem', 'not YAML')}.{advice}") from None
    if not isinstance(content, dict | None):
        raise InputError(f"{path} holds no `key: value` lines. Is it the config file?")
    if is_guessed(data) and not repr(content).isascii():
        raise InputError(f"{path}: its text encoding is not clear. Save it as UTF-8.")
    return content or {}


def parse_setting(text: str) -> dict[str, Any]:
    """`a.b=1` as `{"a": {"b": 1}}`."""
    key, equals, written = text.partition("=")
    if not equals or not key.strip():
        raise InputError(f"--set {text}: write KEY=VALUE, such as costs.battery.capex=100.")
    try:
        value = parse_yaml(written)
    except (yaml.YAMLError, ValueError, RecursionError):
        value = written
    for step in reversed(key.strip().split(".")):
        value = {step: value}
    return value


def load_config(
    *layers: Mapping[str, Any], where: str = "the config", schema: type[Config] = Config
) -> Config:
    """The checked config of merged layers. All mistakes are reported at once."""
    merged, parts = merge_layers(*layers, schema=schema), possible_parts(layers)
    findings = stray_costs(merged, parts)
    try:
        config = schema.model_validate(merged, context={PARTS_KEY: parts})
    except ValidationError as error:
        for finding in error.errors():
            key, text = explain(schema, finding)
            if not any(key.startswith(f"{stray}.") for stray in findings):
                findings.setdefault(key, text)
    if findings:
        lines = "".join(f"\n  {key}: {text}" for key, text in findings.items())
        raise InputError(f"Correct these settings in {where}:{lines}")
    return fitted_to_plant(config)


def load_scenarios(
    *layers: Mapping[str, Any], where: str = "the config", schema: type[Config] = Config
) -> dict[str, Config]:
    """The config of each scenario, `base` first."""
    declared = load_config(*layers, where=where, schema=schema).scenarios
    if len(declared) > MAX_SCENARIOS:
        raise InputError(
            f"{where} has more than the limit of {MAX_SCENARIOS} scenarios. Split the run."
        )
    if declared.get(BASE):
        raise InputError(f"{where}: `base` is the config itself. Move its keys to the top level.")
    overrides = {name: declared.get(name) or {} for name in (BASE, *declared)}
    if len({name.casefold() for name in overrides}) < len(overrides):
        raise InputError(f"{where}: two scenarios' names differ only in letter case. Rename one.")
    scenarios = {}
    for name, keys in overrides.items():
        place = f"the scenario `{name}` in {where}"
        if name.lower().endswith((".csv", ".png", ".html", ".xlsx", ".gpkg")):
            raise InputError(f"Rename {place}: its name must not end like a file name, as in .csv.")
        if fixed := sorted({"name", "scenarios"} & set(keys)):
            raise InputError(f"Correct {place}: `{fixed[0]}` belongs at the top level.")
        config = load_config(*layers, keys, where=place, schema=schema)
        scenarios[name] = config.model_copy(update={"scenarios": {}})
    return scenarios
