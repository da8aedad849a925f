"""`run.json`: the inputs, versions and settings behind a scenario's results."""

import json
import os
import platform
from collections.abc import Iterable
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from h2map.config.schema import Config
from h2map.economics.cost_table import read_costs
from h2map.files import FORMAT_VERSION, atomic, digest
from h2map.results.store import Results
from h2map.workflow import stages
from h2map.workflow.analysis import Analysis, all_files

PACKAGES = (
    "h2map",
    "atlite",
    "pypsa",
    "linopy",
    "highspy",
    "numba",
    "numpy",
    "pandas",
    "snakemake",
)


def write_record(
    config: Config,
    results: Results,
    regions: str | Path,
    path: str | Path,
    analyses: Iterable[Analysis] = (),
    out_of_date: Iterable[str] = (),
) -> None:
    """Write all that is needed to tell how results were made, and to make them again.

    `out_of_date` names the results that were made from other inputs than those recorded here.
    """
    costs = read_costs(config.costs, config.layout).to_frame()
    record = {
        "format_version": FORMAT_VERSION,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "weather": results.weather,
        "boundaries": results.boundaries,
        "regions": results.table["status"].value_counts().to_dict(),
        "notes": results.notes,
        "warnings": results.warnings,
        "out_of_date": list(out_of_date),
        "versions": {"python": platform.python_version()} | {p: version(p) for p in PACKAGES},
        "inputs": [_describe(file) for file in all_files(config, analyses)],
        "shapes": {
            "path": Path(os.path.relpath(regions, Path(path).parent)).as_posix(),
            "sha256": digest(regions),
        },
        "settings": config.model_dump(mode="json"),
        "costs": json.loads(costs.to_json(orient="records")),
    }
    with atomic(path) as draft:
        draft.write_text(json.dumps(record, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")


def _describe(path: Path) -> dict[str, Any]:
    stat = path.stat()
    return {
        "path": path.as_posix(),
        "bytes": stat.st_size,
        "modified": datetime.fromtimestamp(stat.st_mtime, UTC).isoformat(timespec="seconds"),
        "sha256": digest(path) if path.is_file() and stat.st_size <= stages.HASHED_BYTES else None,
    }
