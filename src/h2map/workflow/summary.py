"""The last lines of a run: what was solved and where it is, or why the run stopped."""

import sys
import textwrap
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from h2map.report.provenance import gadm_warning
from h2map.results.store import Results
from h2map.tables.stored import read_notes
from h2map.tables.text import listing
from h2map.workflow.job import ERROR_SUFFIX, WARNINGS_SUFFIX
from h2map.workflow.ledger import Ledger
from h2map.workflow.study import Study

_MOST_LISTED = 6
_RESTRICTED = gadm_warning("Warning: The report")


def describe(scenario: str, results: Results) -> list[str]:
    """A scenario's count of plants and range of costs, and the regions without a plant."""
    table, solved = results.table, results.solved
    lines = [f"{scenario}: {len(solved)} of {len(table)} regions solved"]
    if len(solved):
        first, last = solved.iloc[0], solved.iloc[-1]
        made = results.made
        low, high = (made.price(row[made.cost_column]) for row in (first, last))
        unit = made.unit if made.is_gas else f"{made.unit} of {made.words}"
        lines[0] += (
            f", from {low} {unit} ({first['name']}, {first['country']})"
            f" to {high} ({last['name']}, {last['country']})"
        )
    if len(limited := solved[solved["region"].isin(results.limited)]):
        names = listing(limited["name"], _MOST_LISTED)
        lines.append(f"  {len(limited)} limited by their land, which raises their cost: {names}")
    for status, group in table[table["status"] != "optimal"].groupby("status"):
        pairs = zip(group["name"], group["region"], strict=True)
        named = (name if name == region else f"{name} ({region})" for name, region in pairs)
        lines.append(f"  {len(group)} {status}: {listing(named, _MOST_LISTED)}. See regions.csv")
    return lines


def finish(study: Study, ledger: Ledger, jobs: Sequence[Any]) -> None:
    """End a run whose `jobs` are all done. It still fails if a scenario has no plant at all."""
    current = {path for job in jobs for path in job.output}
    scenarios = _read_scenarios(study, current)
    unsolved = [name for name, results in scenarios.items() if results.solved.empty]
    ledger.write(unsolved)
    stale = {name: ledger.out_of_date({"scenario": name}) for name in scenarios}
    print_summary(study, scenarios, stale, current, _read_warnings(jobs))
    for name in unsolved:
        first = scenarios[name].table.iloc[0]
        print(
            f"\nh2map: No region has a plant in the scenario `{name}`. {first['region']} is "
            f"{first['status']}: {first['reason'].rstrip('.')}. See regions.csv for the others.",
            file=sys.stderr,
        )
    if unsolved:
        raise SystemExit(1)


def finish_failed(study: Study, ledger: Ledger, finished: Sequence[Any]) -> None:
    """End a run in which a job failed: keep track of what was made, and repeat the reasons."""
    scenarios = _read_scenarios(study, {path for job in finished for path in job.output})
    ledger.write(name for name, results in scenarios.items() if results.solved.empty)
    for text in _read_warnings(finished):
        print(f"Warning: {text}", file=sys.stderr)
    paths = sorted(Path("logs").rglob(f"*{ERROR_SUFFIX}"))
    for message in dict.fromkeys(path.read_text(encoding="utf-8") for path in paths):
        print(f"\nh2map: {message}", file=sys.stderr)


def print_summary(
    study: Study,
    scenarios: Mapping[str, Results],
    out_of_date: Mapping[str, Sequence[str]],
    current: set[str],
    warnings: Iterable[str] = (),
) -> None:
    """Describe these scenarios, and repeat the `warnings` of jobs.

    `current` holds the files that this run made or checked.
    """
    lines: list[str] = []
    remarks: dict[str, None] = {}
    for scenario, results in scenarios.items():
        lines += describe(scenario, results)
        remarks |= dict.fromkeys(f"Note: {text}" for text in results.notes)
        remarks |= dict.fromkeys(f"Warning: {text}" for text in results.warnings)
        if old := _shortened(out_of_date.get(scenario, ())):
            lines.append(f"  Left from earlier inputs, and not up to date: {listing(old, 30)}")
    lines += [textwrap.shorten(remark, 600, placeholder=" … (see run.json)") for remark in remarks]
    lines += [remark for text in warnings if (remark := f"Warning: {text}") not in remarks]
    if scenarios:
        lines += [f"Results are in {study.results}/", *_describe_report(study, current)]
    if lines:
        print("", *lines, sep="\n", file=sys.stderr)


def _read_warnings(jobs: Iterable[Any]) -> list[str]:
    """Each warning that these jobs gave about their results, in this run or an earlier one."""
    paths = sorted(Path(log).with_suffix(WARNINGS_SUFFIX) for job in jobs for log in job.log)
    texts = (path.read_text(encoding="utf-8") for path in paths if path.is_file())
    return list(dict.fromkeys(line for text in texts for line in text.splitlines()))


def _read_scenarios(study: Study, current: set[str]) -> dict[str, Results]:
    paths = {name: study.plants(name) for name in study.scenarios}
    return {
        name: Results.read(path)
        for name, path in paths.items()
        if path in current and Path(path).is_file()
    }


def _shortened(names: Sequence[str]) -> list[str]:
    """Many files of one folder, as that folder."""
    folders = Counter(name.partition("/")[0] for name in names)
    crowded = {folder for folder, count in folders.items() if count > _MOST_LISTED}
    short = (f"files in {top}/" if (top := n.partition("/")[0]) in crowded else n for n in names)
    return list(dict.fromkeys(short))


def _describe_report(study: Study, current: set[str]) -> list[str]:
    """Where the report is, if it belongs to this run, and whether it may be passed on."""
    report = study.overall("report.html")
    if report not in current:
        return []
    outlines = {Path(study.outlines({"scenario": name})) for name in study.scenarios}
    restricted = any(read_notes(path).get("restricted") for path in outlines if path.is_file())
    lines = [f"Open the report in a browser: {report}"]
    if restricted:
        lines.append(_RESTRICTED)
    return lines


def forget_errors() -> None:
    """Remove the messages of earlier runs' failures."""
    for path in Path("logs").rglob(f"*{ERROR_SUFFIX}"):
        path.unlink(missing_ok=True)
