"""`report.html`: one file that holds its data, pictures, styles and scripts, and loads nothing."""

import base64
import hashlib
import json
import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2

from h2map.config.maps import MapSettings
from h2map.figures.measures import sources
from h2map.figures.words import parameter_label
from h2map.files import FORMAT_VERSION, atomic
from h2map.regions.store import read_regions
from h2map.report import outlines
from h2map.report.attachments import attach
from h2map.report.content import Content
from h2map.report.editing import spellings
from h2map.report.provenance import folder_remover, gadm_warning, provenance, without_folders
from h2map.report.scenario import Scenario
from h2map.results.store import SYNTHETIC

logger = logging.getLogger(__name__)

ASSETS = Path(__file__).with_name("assets")
STYLES = ("vendor/leaflet.css", "page.css", "editor.css")
#: Joined in this order into one module.
SCRIPTS = (
    *("common.js", "plants.js", "scale.js", "map.js", "detail.js", "table.js", "summary.js"),
    *("rates.js", "editor.js", "link.js", "picture.js", "main.js"),
)
RESTRICTED = gadm_warning("This report")


def write_page(name: str, scenarios: Sequence[Scenario], settings: MapSettings, path: Path) -> None:
    """Write the report of the study `name`. It opens on the first scenario."""
    scenarios = list(map(_shareable, scenarios))
    content = Content(scenarios, settings)
    shapes = {file: read_regions(file) for file in dict.fromkeys(s.outlines for s in scenarios)}
    restricted = any(source.restricted for _, source in shapes.values())
    if restricted:
        logger.warning("%s: %s", path, RESTRICTED)
    points = outlines.MAX_POINTS // len(shapes)
    data = {
        "formatVersion": FORMAT_VERSION,
        "measures": content.legends(),
        "synthetic": SYNTHETIC,
        "spellings": spellings({code for s in scenarios for code in s.results.table["country"]}),
        "money": {"currency": settings.currency, "perUsd": settings.per_usd},
        "maps": [
            outlines.encode(regions, points, settings.neighbours) for regions, _ in shapes.values()
        ],
        "scenarios": [
            content.regions(index) | {"map": list(shapes).index(scenario.outlines)}
            for index, scenario in enumerate(scenarios)
        ],
    }
    page = _render(
        name=name,
        lcoh=content.measures[0]["lcoh"],
        measures=data["measures"],
        scenarios=[_written_out(content, index) for index in range(len(scenarios))],
        overall_chapters=[
            attach(chapter, scenario.folder.parent)
            for scenario in scenarios
            for chapter in scenario.chapters
            if chapter.overall
        ],
        restricted=RESTRICTED if restricted else "",
        # With no "<" in it, no name can end the element that holds the data.
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c"),
    )
    with atomic(path) as draft:
        draft.write_bytes(page.encode())


def _shareable(scenario: Scenario) -> Scenario:
    """The scenario as it may be passed on, with each cost named in words."""
    clean = folder_remover(scenario.record)
    costs = [
        {**row, "label": _cost_label(row), "source": clean(row["source"] or "")}
        for row in scenario.record["costs"]
    ]
    record = {**scenario.record, "costs": costs}
    return replace(scenario, results=without_folders(scenario.results, record), record=record)


def _cost_label(row: dict[str, Any]) -> str:
    return parameter_label(f"{row['technology']}.{row['parameter']}")


def _written_out(content: Content, index: int) -> dict[str, Any]:
    scenario = content.scenarios[index]
    return {
        "index": index,
        "name": scenario.name,
        "results": scenario.results,
        "cost": content.measures[index]["lcoh"],
        "sources": sources(content.settings, scenario.results),
        "summary": content.summary(index),
        "run": provenance(scenario.record),
        "chapters": [
            attach(chapter, scenario.folder) for chapter in scenario.chapters if not chapter.overall
        ],
    }


def _render(**context: Any) -> str:
    style = "\n".join(map(_asset, STYLES))
    library = _asset("vendor/leaflet.js").partition("//# sourceMappingURL")[0]
    script = "\n".join(map(_asset, SCRIPTS))
    policy = (
        f"default-src 'none'; img-src data:; style-src {_hash(style)}; "
        f"script-src {_hash(library)} {_hash(script)}; base-uri 'none'; form-action 'none'"
    )
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(ASSETS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template("page.html").render(
        style=style,
        library=library,
        script=script,
        policy=policy,
        licence=_asset("vendor/leaflet-LICENSE.txt"),
        format_version=FORMAT_VERSION,
        synthetic=SYNTHETIC,
        **context,
    )


def _asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def _hash(code: str) -> str:
    """What lets a browser run exactly this code under the page's policy."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()}'"
