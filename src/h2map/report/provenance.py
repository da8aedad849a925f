"""What the page and the workbook tell of a run. They get passed on, so no folder is named."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

from h2map.config.weather import BY_CLASS
from h2map.files import FORMAT_VERSION, check_format
from h2map.results.store import Results

#: The content of a scenario's `run.json`.
Record = Mapping[str, Any]

#: The sections that shape the results. `downloads` may hold private addresses, and is not one.
_SECTIONS = (
    "regions",
    "weather",
    "profiles",
    "bias",
    "land",
    "pv",
    "wind",
    "generators",
    "grid",
    "demand",
    "wacc",
    "solver",
)
_LABELS = ("weather", "boundaries", "wacc", "costs", "demand")
_PATH_KEYS = ("source", "folder", "file", "table", "customise")
_ROOT = r"(?:[A-Za-z]:[\\/]|~?[\\/]{1,2})"
_START = r"(?<![^\s'\"`(\[])"


def read_record(path: str | Path) -> dict[str, Any]:
    """The content of a `run.json`, once its format version is checked."""
    record = json.loads(Path(path).read_bytes())
    check_format(record.get("format_version"), path)
    return record


def gadm_warning(holder: str) -> str:
    """What to say of a file that holds GADM's shapes."""
    return (
        f"{holder} holds shapes from GADM, whose licence does not allow passing them on without "
        "permission: see https://gadm.org/license.html. For shapes that you may share, set "
        "regions.source to geoboundaries or natural-earth."
    )


def file_name(path: str) -> str:
    """The last part of a path of any system."""
    return PureWindowsPath(path).name or path


def folder_remover(record: Record) -> Callable[[str], str]:
    """A function that cuts the absolute paths in a message down to their file names.

    The run's own folders are matched by name, since only so can one with a space be told.
    """
    paths = [file["path"] for file in record["inputs"]]
    paths += [str(value) for key, value in _leaves(record["settings"]) if _is_path(key)]
    folders = {_parent(path) for path in paths if re.match(_ROOT, path)}
    folders |= set(map(_parent, folders))
    known = [
        r"[\\/]".join(map(re.escape, re.split(r"[\\/]", folder)))
        for folder in sorted(folders, key=len, reverse=True)
        if len(folder) > 1
    ]
    part = r"(?:[^\s\\/]+[\\/])"
    pattern = re.compile("|".join([*(f"{f}{part}*" for f in known), f"{_START}{_ROOT}{part}+"]))
    return lambda text: pattern.sub("", text)


def without_folders(results: Results, record: Record) -> Results:
    """`results`, with the absolute paths in all of its texts cut down to file names."""
    clean, table = folder_remover(record), results.table
    labels: dict[str, Any] = {label: clean(getattr(results, label)) for label in _LABELS}
    return replace(
        results,
        table=table.assign(reason=table["reason"].fillna("").map(clean)),
        notes=list(map(clean, results.notes)),
        warnings=list(map(clean, results.warnings)),
        **labels,
    )


def used_settings(record: Record) -> Iterator[tuple[str, Any]]:
    """The dotted key and the value of each setting that has one, and shaped the results."""
    settings = record["settings"]
    yield from ((key, settings[key]) for key in ("product", "compression") if key in settings)
    for section in _SECTIONS:
        for key, value in (settings.get(section) or {}).items():
            private = key.endswith("_url")
            if value not in (None, {}, []) and not private and not _idle(settings, section, key):
                yield f"{section}.{key}", value


def shown(value: Any) -> Any:
    """A setting as a number or as text, and an absolute path as its last name."""
    if isinstance(value, dict):
        return ", ".join(f"{key}: {shown(each)}" for key, each in value.items() if each is not None)
    if isinstance(value, list):
        return ", ".join(str(shown(each)) for each in value)
    if isinstance(value, str) and re.match(_ROOT, value):
        return file_name(value)
    return str(value).lower() if isinstance(value, bool) else value


def provenance(record: Record) -> dict[str, Any]:
    """The parts of `run.json` that the page may show."""
    clean = folder_remover(record)
    settings = {"countries": record["settings"]["countries"]}
    settings |= dict(used_settings(record))
    return {
        "created": record["created"][:16].replace("T", " ") + " UTC",
        "notes": list(map(clean, record["notes"])),
        "warnings": list(map(clean, record["warnings"])),
        "versions": record["versions"],
        "costs": record["costs"],
        "files": [(file_name(file["path"]), file["sha256"]) for file in record["inputs"]],
        "settings": [(key, _setting(key, value)) for key, value in _leaves(settings)],
    }


def _parent(path: str) -> str:
    return re.sub(r"[^\\/]*[\\/]?$", "", path)


def _idle(settings: Mapping[str, Any], section: str, key: str) -> bool:
    """Whether a setting belongs to something that is off, or that the user's profiles replace."""
    own = settings[section]
    if (section, key) == ("land", "limit") and own["limit"] != "auto":
        return False
    if (section, key) == ("demand", "mw"):
        return bool(own.get("t_per_day"))
    if section == "land":
        return own["preset"] == "none" and not any((own["layers"] or {}).values())
    if section == "bias":
        return not (own["pv"] or own["wind"])
    if (section, key) == ("wind", "classes") and own["turbine"] != BY_CLASS:
        return True
    of_weather = section in ("weather", "pv", "wind") and key != "density_mw_per_km2"
    return of_weather and bool(settings["profiles"])


def _leaves(section: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in section.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{prefix}{key}.")
        elif value is not None:
            yield prefix + key, value


def _is_path(key: str) -> bool:
    return key.rpartition(".")[2] in _PATH_KEYS


def _setting(key: str, value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    return file_name(value) if _is_path(key) and isinstance(value, str) else str(shown(value))


def results_tags(results: Results) -> dict[str, str]:
    """What a GIS file says of its sources."""
    return {
        "format_version": str(FORMAT_VERSION),
        "software": "h2map",
        "product": results.made.words,
        "cost_column": results.made.cost_column,
        "weather": results.weather,
        "synthetic": str(results.synthetic).lower(),
        "boundaries": results.boundaries,
        "wacc": results.wacc,
        "costs": results.costs,
        "demand": results.demand,
    }
