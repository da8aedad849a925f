"""The code that each script runs, so that an edit or an upgrade reruns just what it affects."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from h2map.files import PACKAGE, WORKFLOW

_IMPORT = re.compile(r"^\s*from h2map((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)
#: These gather the settings and stages of all jobs. Each job has its own among its `params`.
_GATHERERS = {PACKAGE / "config" / "schema.py", PACKAGE / "workflow" / "study.py"}
_GATHERERS |= {PACKAGE / "workflow" / "stages.py"}
#: These start jobs and show their progress. They change no result.
_HELPERS = {PACKAGE / "workflow" / name for name in ("forks.py", "progress.py", "startup.py")}


def stamp_rules(rules: Iterable[Any]) -> None:
    """Give each of our rules `params.code`. Snakemake itself sees only edits of the script."""
    for rule in rules:
        script = script_of(rule)
        if script and not script.name.startswith("download_"):
            # The slow, shared stages have a `key`. A new version number alone reruns none of them.
            rule.set_params(code=partial(_stamp_of_job, script, "key" not in rule.wildcard_names))


def script_of(rule: Any) -> Path | None:
    """A rule's script, if it is one of ours and not of a workflow that includes this one."""
    if not isinstance(rule.script, str):
        return None
    script = WORKFLOW / "scripts" / Path(rule.script).name
    return script if rule.script.startswith("../scripts/") and script.is_file() else None


@cache
def code_stamp(script: Path, with_version: bool = False) -> str:
    """A value that changes with any file of the package that `script` uses."""
    whole = hashlib.sha256(version("h2map").encode() if with_version else b"")
    for path in sorted(files_used(script), key=lambda path: (path.parent.name, path.name)):
        whole.update(_digest(path))
    return whole.hexdigest()[:12]


def files_used(script: Path) -> set[Path]:
    """The script, the modules that it imports at any depth, and the packaged files they name."""
    found, waiting = set(), [script]
    while waiting:
        path = waiting.pop()
        if path not in found and path not in _HELPERS:
            found.add(path)
            waiting += _named_in(path)
    return found


def _stamp_of_job(script: Path, with_version: bool, wildcards: Any) -> str:
    return code_stamp(script, with_version)


@cache
def _named_in(path: Path) -> list[Path]:
    if path in _GATHERERS or path.suffix not in (".py", ".html"):
        return []
    text = path.read_text(encoding="utf-8")
    return [*_imports(text), *(file for file in _packaged_files() if file.name in text)]


def _imports(text: str) -> Iterator[Path]:
    for dotted, names in _IMPORT.findall(text):
        place = PACKAGE.joinpath(*dotted.split("."))
        inner = (place / f"{name}.py" for name in re.findall(r"\w+", names))
        # The package's own __init__.py only offers the public API.
        own = [place.with_suffix(".py"), place / "__init__.py"] if dotted else []
        yield from filter(Path.is_file, [*own, *inner])


@cache
def _packaged_files() -> list[Path]:
    """Data and assets. In a wheel, the workflow lies in the package too, and is left out."""
    folders = (PACKAGE / "data", *PACKAGE.glob("*/assets"), *PACKAGE.glob("analyses/*/data"))
    return [path for folder in folders for path in folder.rglob("*.*") if path.is_file()]


@cache
def _digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest()
