"""The panels and turbines that atlite ships, listed without the cost of importing it."""

from difflib import get_close_matches
from importlib.util import find_spec
from pathlib import Path

from h2map.config.weather import PvSettings, WindSettings
from h2map.errors import H2mapError, InputError


def check_devices(pv: PvSettings, wind: WindSettings) -> None:
    """Refuse a panel or turbine that atlite lacks, and name the nearest that it has."""
    faults = [
        _fault("pv.panel", pv.panel, _shipped("solarpanel")),
        _fault("wind.turbine", wind.turbine, _shipped("windturbine")),
    ]
    if any(faults):
        raise InputError("\n".join(filter(None, faults)))


def _shipped(kind: str) -> list[str]:
    spec = find_spec("atlite")
    if spec is None or spec.origin is None:
        raise H2mapError("atlite is not installed. Run: pip install atlite")
    return sorted(p.stem for p in (Path(spec.origin).parent / "resources" / kind).glob("*.yaml"))


def _fault(key: str, name: str, known: list[str]) -> str:
    if name in known:
        return ""
    by_lower = {each.lower(): each for each in known}
    nearest = [each for each in by_lower if name and name.lower() in each]
    nearest += get_close_matches(name.lower(), by_lower, n=1)
    mend = f"Did you mean {by_lower[nearest[0]]}?" if nearest else f"It has {', '.join(known)}."
    return f"{key}: atlite has no {name!r}. {mend}"
