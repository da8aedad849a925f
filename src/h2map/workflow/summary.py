"""The last lines of a run: what was solved and where it is, or why the run stopped."""

import sys
import textwrap
from pathlib import Path

from h2map.report.provenance import gadm_warning
from h2map.results.store import Results
from h2map.tables.stored import read_notes
from h2map.tables.text import listing
from h2map.workflow.job import ERROR_SUFFIX
from h2map.workflow.study import Study

_MOST_LISTED = 6
_RESTRICTED = gadm_warning("Warning: The report")


def describe(scenario: str, results: Results) -> list[str]:
    """A scenario's count of plants and range of costs, and the regions without a plant."""
    table, solved = results.table, results.solved
    lines = [f"{scenario}: {len(solved)} of {len(table)} regions solved"]
    if len(solved):
        first, last = solved.iloc[0], solved.iloc[-1]
        lines[0] += (
            f", from {first['lcoh_usd_per_kg']:.2f} USD/kg ({first['name']}, {first['country']})"
            f" to {last['lcoh_usd_per_kg']:.2f} ({last['name']}, {last['country']})"
        )
    for status, group in table[table["status"] != "optimal"].groupby("status"):
        pairs = zip(group["name"], group["region"], strict=True)
        named = (name if name == region else f"{name} ({region})" for name, region in pairs)
        lines.append(f"  {len(group)} {status}: {listing(named, _MOST_LISTED)}. See regions.csv")
    return lines


def print_summary(study: Study, current: set[str]) -> None:
    """Describe the scenarios whose stored results are among the `current` files of this run."""
    lines: list[str] = []
    remarks: dict[str, None] = {}
    for scenario in study.scenarios:
        if study.plants(scenario) in current and Path(study.plants(scenario)).is_file():
            results = Results.read(study.plants(scenario))
            lines += describe(scenario, results)
            remarks |= dict.fromkeys(f"Note: {text}" for text in results.notes)
            remarks |= dict.fromkeys(f"Warning: {text}" for text in results.warnings)
            if old := _out_of_date(study, scenario, current):
                lines.append(f"  Left from earlier inputs, and not up to date: {listing(old)}")
    if lines:
        lines += [
            textwrap.shorten(remark, 600, placeholder=" … (see run.json)") for remark in remarks
        ]
        lines += [f"Results are in {study.results}/", *_describe_report(study, current)]
        print("", *lines, sep="\n", file=sys.stderr)


def _out_of_date(study: Study, scenario: str, current: set[str]) -> list[str]:
    """Results that this run did not ask for, and that are older than the scenario's plants."""
    folder, made = Path(study.overall(scenario)), Path(study.plants(scenario)).stat().st_mtime
    names = {
        path.relative_to(folder if folder in path.parents else folder.parent)
        for path in (*folder.rglob("[!.]*"), *folder.parent.glob("[!.]*"))
        if path.is_file()
        and path.stat().st_mtime < made
        and current.isdisjoint(part.as_posix() for part in (path, *path.parents))
    }
    return sorted({name.as_posix() if name.parts[0] == "maps" else name.parts[0] for name in names})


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


def print_errors() -> None:
    """Repeat why jobs failed, below all that Snakemake has printed."""
    paths = sorted(Path("logs").rglob(f"*{ERROR_SUFFIX}"))
    for message in dict.fromkeys(path.read_text(encoding="utf-8") for path in paths):
        print(f"\nh2map: {message}", file=sys.stderr)
