"""What each result was made from, so that one from earlier inputs never passes as current.

Snakemake looks only at the files that a run asks for. For all others, the ledger holds a mark of
each setting, user's file and piece of code behind them. A result is current while all still hold.
"""

import json
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from h2map.files import FORMAT_VERSION, atomic
from h2map.workflow import stages
from h2map.workflow.code import script_of
from h2map.workflow.study import Study, Wildcards

#: Stands for the scenario of a job that several share.
_ANY = "*"


class Ledger:
    """The ledger of a study. `workflow` is Snakemake's."""

    def __init__(self, study: Study, workflow: Any) -> None:
        self._study, self._workflow = study, workflow
        self._path = Path(study.plants()).parents[1] / "ledger.json"

    def unsolved_runs(self, wildcards: Wildcards) -> int:
        """A `params` of the sizing. It grows when no region is solved, so the next run tries again.

        Otherwise that run would find its table of reasons in place, and end as a success.
        """
        return self._stored["unsolved_runs"].get(wildcards["scenario"], 0)

    def out_of_date(self, wildcards: Wildcards) -> list[str]:
        """A scenario's and the study's results from earlier inputs, which this run leaves as is."""
        asked = {Path(path) for job in self._workflow.dag.jobs for path in job.output}
        whole = Path(self._study.results)
        own = whole / wildcards["scenario"]
        names = []
        for folder, paths in ((own, own.rglob("[!.]*")), (whole, whole.glob("[!.]*.*"))):
            for path in paths:
                if path not in asked and self._is_result(path) and not self._is_current(path):
                    names.append(path.relative_to(folder).as_posix())
        return sorted(names)

    def write(self, unsolved: Iterable[str]) -> None:
        """Enter the results of this run's finished jobs, and the scenarios with no plant at all."""
        dag, results = self._workflow.dag, self._stored["results"]
        marks: dict[Any, set[str]] = {}
        for job in dag.jobs:
            if dag.finished(job) or not dag.needrun(job):
                for path in map(Path, job.output):
                    if path.is_relative_to(self._study.results) and path.exists():
                        own = sorted(self._marks_behind(job, marks))
                        results[path.as_posix()] = {"time": _time_of(path), "marks": own}
        counts = self._stored["unsolved_runs"]
        counts |= {scenario: counts.get(scenario, 0) + 1 for scenario in unsolved}
        with atomic(self._path) as draft:
            draft.write_text(json.dumps(self._stored), encoding="utf-8")

    @cached_property
    def _stored(self) -> dict[str, Any]:
        """A ledger that is lost or unreadable only makes results count as out of date."""
        try:
            stored = json.loads(self._path.read_bytes())
            if stored["format_version"] == FORMAT_VERSION:
                return stored
        except (OSError, ValueError, KeyError):
            pass
        return {"format_version": FORMAT_VERSION, "results": {}, "unsolved_runs": {}}

    def _is_result(self, path: Path) -> bool:
        """Whether a rule makes it. The user's own files in the folder are none of our business."""
        return any(rule.is_producer(path.as_posix()) for rule in self._workflow.rules)

    def _is_current(self, path: Path) -> bool:
        entry = self._stored["results"].get(path.as_posix())
        if entry is None or entry["time"] != _time_of(path):
            return False
        return self._present_marks.issuperset(entry["marks"])

    def _marks_behind(self, job: Any, known: dict[Any, set[str]]) -> set[str]:
        if job not in known:
            scenario = job.wildcards.get("scenario", _ANY)
            known[job] = {f"{scenario}:{mark}" for mark in self._marks_of(job.params, scenario)}
            for earlier in self._workflow.dag.dependencies[job]:
                known[job] |= self._marks_behind(earlier, known)
        return known[job]

    def _marks_of(self, params: Any, scenario: str) -> Iterator[str]:
        for name in ("settings", "stamp", "code"):
            if name in params.keys():  # noqa: SIM118, as `in` would look among the values
                yield stages.short_hash(params[name])
        if scenario != _ANY:
            yield self._weather_mark(scenario)

    def _weather_mark(self, scenario: str) -> str:
        """Which of the shared files a scenario reads."""
        config = self._study.scenarios[scenario]
        return stages.short_hash([stage.key(config) for stage in stages.SHARED])

    @cached_property
    def _present_marks(self) -> set[str]:
        """All the marks that any job would have if it ran now."""
        marks = set()
        for scenario in self._study.scenarios:
            wildcards = {"scenario": scenario}
            for rule in filter(script_of, self._workflow.rules):
                names = {"settings", "stamp", "code"}.intersection(rule.params.keys())
                params = {name: rule.params[name](wildcards) for name in names}
                for mark in self._marks_of(params, scenario):
                    marks |= {f"{scenario}:{mark}", f"{_ANY}:{mark}"}
        return marks


def _time_of(path: Path) -> int:
    """A folder's date changes when a viewer leaves a file in it, so Snakemake's own is taken."""
    inner = path / ".snakemake_timestamp"
    return int((inner if inner.exists() else path).stat().st_mtime)
