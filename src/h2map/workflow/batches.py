"""Long sizing as several jobs: each stores a batch of rows, and a last one gathers them.

A rule and its batch rule share their input, settings and script. The batches lie in a folder that
is named after all that they depend on, so those of other inputs are never read.
"""

import json
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from h2map.files import FORMAT_VERSION, atomic, check_format
from h2map.parallel import WHOLE, Batch
from h2map.results.sizing import Row
from h2map.workflow import stages
from h2map.workflow.study import Study, Wildcards
from h2map.workflow.workload import Work, count_jobs

#: `all_rows`, for a given job.
AllRows = Callable[[Callable[[int, Batch], list[Row]]], list[Row] | None]

_THREADS = 8
_BATCH = "{inputs}/{part}-of-{parts}"


class Batches:
    """What the two rules of one kind of work need. `is_main` is false on a cluster's node."""

    def __init__(self, study: Study, work: Work, is_main: bool) -> None:
        self._study, self._work, self._is_main = study, work, is_main
        self._counts: dict[str, int] = {}
        if work.shared_folder:
            home = f"resources/{work.shared_folder}/{{key}}"
            logs = f"logs/{work.shared_folder}/{{key}}"
        else:
            home = Path(study.plants()).parent.as_posix()
            logs = Path(study.log(work.rule)).parent.as_posix()
        self._home = f"{home}/{work.rule}"
        self.output = f"{self._home}/{_BATCH}.json"
        self.log = f"{logs}/{work.rule}/{_BATCH}.log"

    def folder(self, wildcards: Wildcards) -> str:
        """The rule's `params.batches`: the folder for batches of the present inputs."""
        study, stage = self._study, self._work.stage
        config = study.config(wildcards)
        if self._work.per == "region":
            weather = [study.profiles(wildcards)]
        else:
            weather = [study.available(wildcards), *study.cells(wildcards)]
        inputs = [stage.key(config), study.stamp(stage)(wildcards), weather]
        return f"{self._home.format(**wildcards)}/{stages.short_hash(inputs)}"

    def files(self, wildcards: Wildcards) -> list[str]:
        """The rule's `input.batches`. A batch has none, and nor has work that is one job."""
        if wildcards.get("part") or (count := self._count(wildcards)) == 1:
            return []
        folder = self.folder(wildcards)
        return [f"{folder}/{part}-of-{count}.json" for part in range(1, count + 1)]

    def threads(self, wildcards: Wildcards) -> int:
        """Work that is one job spreads over the cores by itself."""
        return 1 if wildcards.get("part") or self._count(wildcards) > 1 else _THREADS

    @staticmethod
    def mem_mb(wildcards: Wildcards, threads: int) -> int:
        """The memory of a job."""
        return max(2000, 1000 * threads)

    def _count(self, wildcards: Wildcards) -> int:
        """Work that has begun keeps its number of jobs, though a later estimate may be better."""
        folder = self.folder(wildcards)
        if folder not in self._counts:
            if begun := sorted(Path(folder).glob("[!.]*-of-*")):
                self._counts[folder] = int(begun[0].stem.rpartition("-")[2])
            elif self._is_main:
                self._counts[folder] = count_jobs(self._study, self._work, wildcards)
            else:
                self._counts[folder] = 1
        return self._counts[folder]


def all_rows(snakemake: Any, size: Callable[[int, Batch], list[Row]]) -> list[Row] | None:
    """The rows of `size(workers, batch)` for all the work, or None once a batch has stored its."""
    folder, log = Path(snakemake.params.batches), Path(snakemake.log[0])
    _remove_others(folder)
    if part := snakemake.wildcards.get("part"):
        _remove_others(log.parent)
        batch = Batch(int(part), int(snakemake.wildcards.parts))
        _write_rows(size(snakemake.threads, batch), snakemake.output[0])
        return None
    _remove_others(log.with_suffix("") / folder.name)
    if paths := snakemake.input.batches:
        rows = [row for path in paths for row in _read_rows(path)]
    else:
        rows = size(snakemake.threads, WHOLE)
    # Snakemake deletes the batches, and would run again if their number then changed.
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"all-of-{len(paths) or 1}").touch()
    return rows


def _remove_others(folder: Path) -> None:
    """Remove the folders of other inputs beside this one. Another job may be doing so too."""
    for other in folder.parent.glob("*"):
        if other != folder:
            shutil.rmtree(other, ignore_errors=True)


def _write_rows(rows: list[Row], path: str) -> None:
    """As JSON, which unlike a table tells a column that a row lacks from a missing figure."""
    content = {"format_version": FORMAT_VERSION, "rows": rows}
    with atomic(path) as draft:
        draft.write_text(json.dumps(content, default=lambda number: number.item()), "utf-8")


def _read_rows(path: str) -> list[Row]:
    content = json.loads(Path(path).read_bytes())
    check_format(content["format_version"], path)
    return content["rows"]
