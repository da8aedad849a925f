"""Laying out a new project: a commented config, and tables to edit."""

from collections.abc import Iterator
from pathlib import Path

from h2map.files import WORKFLOW, atomic


def lay_out(folder: Path) -> Iterator[tuple[Path, bool]]:
    """Copy the shipped `config` folder, replacing nothing. Yields each file, and if it is new."""
    for source in sorted((WORKFLOW / "config").rglob("*")):
        if source.is_file():
            target = folder / source.relative_to(WORKFLOW)
            if new := not target.exists():
                with atomic(target) as draft:
                    draft.write_bytes(source.read_bytes())
            yield target, new
