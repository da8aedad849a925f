"""The last lines of a run: what was solved and where it is, or why the run stopped."""

import sys
import textwrap
from pathlib import Path

from h2map.results.store import Results
from h2map.workflow.job import ERROR_SUFFIX
from h2map.workflow.study import Study

_MOST_LISTED = 6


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
        named = ", ".join(group["region"][:_MOST_LISTED])
        more = ", …" if len(group) > _MOST_LISTED else ""
        lines.append(f"  {len(group)} {status}: {named}{more} (reasons in regions.csv)")
    return lines


def print_summary(study: Study, current: set[str]) -> None:
    """Describe the scenarios whose stored results are among the `current` files of this run."""
    lines: list[str] = []
    remarks: dict[str, None] = {}
    for scenario in study.scenarios:
        if study.plants(scenario) in current:
            results = Results.read(study.plants(scenario))
            lines += describe(scenario, results)
            remarks |= dict.fromkeys(f"Note: {text}" for text in results.notes)
            remarks |= dict.fromkeys(f"Warning: {text}" for text in results.warnings)
    if lines:
        lines += [
            textwrap.shorten(remark, 600, placeholder=" … (see run.json)") for remark in remarks
        ]
        print("", *lines, f"Results are in {study.results}/", sep="\n", file=sys.stderr)


def forget_errors() -> None:
    """Remove the messages of earlier runs' failures."""
    for path in Path("logs").rglob(f"*{ERROR_SUFFIX}"):
        path.unlink(missing_ok=True)


def print_errors() -> None:
    """Repeat why jobs failed, below all that Snakemake has printed."""
    paths = sorted(Path("logs").rglob(f"*{ERROR_SUFFIX}"))
    for message in dict.fromkeys(path.read_text(encoding="utf-8") for path in paths):
        print(f"\nh2map: {message}", file=sys.stderr)
