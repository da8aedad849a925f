"""Laying out a new project: a commented config, tables to edit, and a profile for SLURM."""

from collections.abc import Iterator
from pathlib import Path

from h2map.files import WORKFLOW, atomic

_FOLDERS = ("config", "envs/slurm")


def lay_out(folder: Path) -> Iterator[tuple[Path, bool]]:
    """Copy the shipped files that users edit, replacing none. Yields each, and if it is new."""
    shipped = (path for name in _FOLDERS for path in (WORKFLOW / name).rglob("*"))
    for source in sorted(filter(Path.is_file, shipped)):
        target = folder / source.relative_to(WORKFLOW)
        if new := not target.exists():
            with atomic(target) as draft:
                draft.write_bytes(source.read_bytes())
        yield target, new
