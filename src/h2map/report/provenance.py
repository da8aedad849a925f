"""What the page tells of a run. It gets passed on, so no folder of the user's is named."""

import re
from collections.abc import Callable, Iterator
from pathlib import PureWindowsPath
from typing import Any

#: The sections that shape the results. `downloads` may hold private addresses, and is not one.
SECTIONS = ("countries", "regions", "weather", "profiles", "pv", "wind", "demand", "wacc", "solver")
_PATH_KEYS = ("source", "folder", "file", "table", "customise")
_ROOT = r"(?:[A-Za-z]:[\\/]|~?[\\/]{1,2})"
_START = r"(?<![^\s'\"`(\[])"


def file_name(path: str) -> str:
    """The last part of a path of any system."""
    return PureWindowsPath(path).name or path


def folder_remover(record: dict[str, Any]) -> Callable[[str], str]:
    """A function that cuts the absolute paths in a message down to their file names.

    The run's own folders are matched by name, since only so can one with a space be told.
    """
    paths = [file["path"] for file in record["inputs"]]
    paths += [str(value) for key, value in _leaves(record["settings"]) if _is_path(key)]
    folders = {re.sub(r"[^\\/]*[\\/]?$", "", path) for path in paths if re.match(_ROOT, path)}
    known = [
        r"[\\/]".join(map(re.escape, re.split(r"[\\/]", folder)))
        for folder in sorted(folders, key=len, reverse=True)
        if len(folder) > 1
    ]
    part = r"(?:[^\s\\/]+[\\/])"
    pattern = re.compile("|".join([*(f"{f}{part}*" for f in known), f"{_START}{_ROOT}{part}+"]))
    return lambda text: pattern.sub("", text)


def provenance(record: dict[str, Any]) -> dict[str, Any]:
    """The parts of `run.json` that may be shown."""
    without_folders = folder_remover(record)
    settings = {name: record["settings"].get(name) for name in SECTIONS}
    if settings["profiles"]:
        del settings["weather"]  # the user's profiles took its place
    return {
        "created": record["created"][:16].replace("T", " ") + " UTC",
        "notes": list(map(without_folders, record["notes"])),
        "warnings": list(map(without_folders, record["warnings"])),
        "versions": record["versions"],
        "costs": record["costs"],
        "files": [(file_name(file["path"]), file["sha256"]) for file in record["inputs"]],
        "settings": [(key, _setting(key, value)) for key, value in _leaves(settings)],
    }


def _leaves(section: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in section.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{prefix}{key}.")
        elif value is not None:
            yield prefix + key, value


def _is_path(key: str) -> bool:
    return key.rpartition(".")[2] in _PATH_KEYS


def _setting(key: str, value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    if isinstance(value, float):
        return f"{value:.10g}"
    return file_name(str(value)) if _is_path(key) else str(value)
