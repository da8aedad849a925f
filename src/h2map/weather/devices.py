"""The panels and turbines that atlite ships, listed without the cost of importing it."""

from difflib import get_close_matches
from importlib.util import find_spec
from pathlib import Path

import yaml

from h2map.config.weather import BY_CLASS, PvSettings, Turbine, WindSettings
from h2map.errors import H2mapError, InputError

#: The hub height of a generic turbine, which is also that of most of atlite's.
GENERIC_HUB_HEIGHT_M = 80.0


def check_devices(pv: PvSettings, wind: WindSettings) -> None:
    """Refuse a panel or turbine that atlite lacks, and name the nearest that it has."""
    key, others = ("wind.classes", []) if wind.is_by_class else ("wind.turbine", [BY_CLASS])
    known = [*_shipped("windturbine"), *others]
    faults = [
        _fault("pv.panel", pv.panel, _shipped("solarpanel")),
        *(_fault(key, name, known) for name in wind.turbines if isinstance(name, str)),
    ]
    if any(faults):
        raise InputError("\n".join(filter(None, faults)))


def hub_height_m(turbine: Turbine, wind: WindSettings) -> float:
    """The height that is set, or else the turbine's own."""
    if wind.hub_height_m is not None:
        return wind.hub_height_m
    if not isinstance(turbine, str):
        return GENERIC_HUB_HEIGHT_M
    return yaml.safe_load((_folder("windturbine") / f"{turbine}.yaml").read_bytes())["HUB_HEIGHT"]


def _shipped(kind: str) -> list[str]:
    return sorted(path.stem for path in _folder(kind).glob("*.yaml"))


def _folder(kind: str) -> Path:
    spec = find_spec("atlite")
    if spec is None or spec.origin is None:
        raise H2mapError("atlite is not installed. Run: pip install atlite")
    return Path(spec.origin).parent / "resources" / kind


def _fault(key: str, name: str, known: list[str]) -> str:
    if name in known:
        return ""
    by_lower = {each.lower(): each for each in known}
    nearest = [each for each in by_lower if name and name.lower() in each]
    nearest += get_close_matches(name.lower(), by_lower, n=1)
    advice = f"Did you mean {by_lower[nearest[0]]}?" if nearest else f"It has {', '.join(known)}."
    return f"{key}: atlite has no {name!r}. {advice}"
