"""What the page is made from, for one scenario."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from h2map.report.chapters import Chapter
from h2map.report.provenance import read_record
from h2map.results.store import Results


@dataclass(frozen=True)
class Scenario:
    """`record` is the content of `run.json`, and `folder` holds the chapters' files."""

    name: str
    results: Results
    outlines: Path
    record: dict[str, Any]
    folder: Path
    chapters: tuple[Chapter, ...] = ()

    @classmethod
    def read(
        cls,
        name: str,
        plants: str | Path,
        outlines: str | Path,
        run_json: str | Path,
        chapters: Iterable[tuple[str, Chapter]] = (),
    ) -> Self:
        """A scenario's stored files. `chapters` are the study's, each with its scenario."""
        record = read_record(run_json)
        own = tuple(chapter for scenario, chapter in chapters if scenario == name)
        return cls(name, Results.read(plants), Path(outlines), record, Path(run_json).parent, own)
