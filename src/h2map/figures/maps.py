"""The maps of one scenario, and those that set scenarios side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

import pandas as pd

from h2map.config.load import BASE
from h2map.config.maps import MapSettings, MeasureName
from h2map.figures.basemap import Basemap
from h2map.figures.choropleth import Panel, map_page
from h2map.figures.key import Key
from h2map.figures.measures import comparable, for_other_product, measures, side_by_side, sources
from h2map.figures.page import Caption, Page
from h2map.figures.scale import diverging_scale
from h2map.results.store import Results
from h2map.tables.text import listing


def measure_map(
    results: Results, basemap: Basemap, name: MeasureName, settings: MapSettings, place: str = ""
) -> Page:
    """One measure, for the regions of `basemap`. `place` names them if they are only some."""
    measure = measures(settings, results)[name]
    values = measure.values(results.table).reindex(basemap.regions)
    title = f"{measure.title}: {place}" if place else measure.title
    caption = Caption(title, measure.subtitle, sources(settings, results), results.synthetic)
    key = Key(measure.scale(values), measure.unit)
    is_solved = values.index[values.isna()].isin(results.solved["region"])
    if is_solved.any():
        key = replace(key, missing="No figure" if is_solved.all() else "No figure, or not solved")
    return map_page([Panel(basemap, values, limited=results.limited)], key, caption, settings)


def draw_maps(results: Results, outlines: str, settings: MapSettings, paths: Sequence[str]) -> None:
    """Draw the measure that each path's stem names."""
    basemap = Basemap.read(outlines)
    for path in paths:
        name = cast(MeasureName, Path(path).stem)
        measure_map(results, basemap, name, settings).save(path, settings.dpi)


def weather_map(results: Results, basemap: Basemap, settings: MapSettings) -> Page:
    """The cost of plants that were all sized with one WACC and one set of costs."""
    subtitle = f"With {results.wacc} and the same costs in every region, and no limit on land"
    own = for_other_product(settings).model_copy(update={"subtitle": subtitle})
    return measure_map(results, basemap, "lcoh", own, "the weather's part")


def change_map(
    scenario: str, results: Results, base: Results, basemap: Basemap, settings: MapSettings
) -> Page:
    """A scenario's cost less that of `base`, or its own cost if the two cannot be compared."""
    if not comparable(results, base):
        why = f"No change is shown, as {results.made.words} and {base.made.words} share no unit"
        own = settings.model_copy(update={"subtitle": why})
        return measure_map(results, basemap, "lcoh", own, scenario)
    measure, before = side_by_side(settings, [results, base])
    change = (measure.values(results.table) - before.values(base.table)).round(6)
    change = change.reindex(basemap.regions)
    title = f"Change in the cost of green {results.made.words}"
    if results.product != base.product:
        title = f"Cost of green {results.made.words} less that of {base.made.words}"
    caption = Caption(
        f"{title}: {scenario}",
        "Against the base scenario, with every plant sized again",
        sources(settings, results),
        results.synthetic or base.synthetic,
    )
    key = Key(diverging_scale(change), measure.unit)
    panel = Panel(basemap, change, limited={*results.limited, *base.limited})
    return map_page([panel], key, caption, settings)


def series_map(
    scenarios: Mapping[str, Results], basemaps: Sequence[Basemap], settings: MapSettings
) -> Page:
    """The cost of every scenario that can be compared with `base`, on one scale."""
    outlines = dict(zip(scenarios, basemaps, strict=True))
    shown = {name: own for name, own in scenarios.items() if comparable(own, scenarios[BASE])}
    costs = dict(zip(shown, side_by_side(settings, list(shown.values())), strict=True))
    mixed = len({results.product for results in scenarios.values()}) > 1
    panels = []
    for name, results in shown.items():
        words = results.made.words
        title = f"{name}: {words}" if mixed and name != words else name
        values = costs[name].values(results.table)
        panels.append(Panel(outlines[name], values, title, results.limited))
    measure = costs[BASE]
    subtitle = measure.subtitle
    if left_out := [name for name in scenarios if name not in shown]:
        subtitle += f". Left out, as their products share no unit with base: {listing(left_out)}"
    caption = Caption(
        f"{measure.title}, by scenario",
        subtitle,
        sources(settings, *shown.values()),
        any(results.synthetic for results in shown.values()),
    )
    key = Key(measure.scale(pd.concat([panel.values for panel in panels])), measure.unit)
    return map_page(panels, key, caption, settings)
