"""What the page is made from, for one scenario."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from h2map.report.chapters import Chapter
from h2map.report.provenance import read_record
from h2map.results.store import Results
from h2map.results.stored_plants import StoredPlants


@dataclass(frozen=True)
class Scenario:
    """`record` is the content of `run.json`, and `folder` holds the chapters' files."""

    name: str
    results: Results
    outlines: Path
    record: dict[str, Any]
    folder: Path
    chapters: tuple[Chapter, ...] = ()
    #: The plants for other rates and costs, if any were stored.
    stored: StoredPlants | None = None

    @classmethod
    def read(
        cls,
        name: str,
        plants: str | Path,
        outlines: str | Path,
        run_json: str | Path,
        chapters: Iterable[tuple[str, Chapter]] = (),
        alternatives: Iterable[str | Path] = (),
    ) -> Self:
        """A scenario's stored files. `chapters` are the study's, each with its scenario.

        Of the study's `alternatives`, the scenario's own lie beside its plants.
        """
        record = read_record(run_json)
        folder = Path(run_json).parent
        own = [chapter for scenario, chapter in chapters if scenario == name]
        files = [folder / chapter.plants for chapter in own if chapter.plants]
        files += [path for path in map(Path, alternatives) if path.parent == Path(plants).parent]
        stored = StoredPlants.read(files[0]) if files else None
        shown = tuple(chapter for chapter in own if not chapter.plants)
        return cls(name, Results.read(plants), Path(outlines), record, folder, shown, stored)
