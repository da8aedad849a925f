"""The maps of one scenario, and those that set scenarios side by side."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import cast

import pandas as pd

from h2map.config.load import BASE
from h2map.config.maps import MapSettings, MeasureName
from h2map.figures.basemap import Basemap
from h2map.figures.choropleth import Key, Panel, map_page
from h2map.figures.measures import measures, sources
from h2map.figures.page import Caption, Page
from h2map.figures.scale import diverging_scale
from h2map.results.store import Results


def measure_map(
    results: Results, basemap: Basemap, name: MeasureName, settings: MapSettings, place: str = ""
) -> Page:
    """One measure, for the regions of `basemap`. `place` names them if they are only some."""
    measure = measures(settings, results)[name]
    values = measure.values(results.table).reindex(basemap.regions)
    title = f"{measure.title}: {place}" if place else measure.title
    caption = Caption(title, measure.subtitle, sources(settings, results), results.synthetic)
    key = Key(measure.scale(values), measure.unit)
    return map_page(
        [Panel(basemap, values, limited=results.limited)], key, caption, settings.width_in
    )


def draw_maps(results: Results, outlines: str, settings: MapSettings, paths: Sequence[str]) -> None:
    """Draw the measure that each path's stem names."""
    basemap = Basemap.read(outlines)
    for path in paths:
        name = cast(MeasureName, Path(path).stem)
        measure_map(results, basemap, name, settings).save(path, settings.dpi)


def change_map(
    scenario: str, results: Results, base: Results, basemap: Basemap, settings: MapSettings
) -> Page:
    """A scenario's LCOH less that of `base`."""
    measure = measures(settings, results)["lcoh"]
    change = (measure.values(results.table) - measure.values(base.table)).round(6)
    change = change.reindex(basemap.regions)
    caption = Caption(
        f"Change in the cost of green hydrogen: {scenario}",
        "Against the base scenario, with every plant sized again",
        sources(settings, results),
        results.synthetic or base.synthetic,
    )
    key = Key(diverging_scale(change), measure.unit)
    panel = Panel(basemap, change, limited={*results.limited, *base.limited})
    return map_page([panel], key, caption, settings.width_in)


def series_map(
    scenarios: Mapping[str, Results], basemaps: Sequence[Basemap], settings: MapSettings
) -> Page:
    """Every scenario's LCOH, on one scale."""
    measure = measures(settings, scenarios[BASE])["lcoh"]
    panels = [
        Panel(
            basemap,
            measures(settings, results)["lcoh"].values(results.table),
            name,
            results.limited,
        )
        for (name, results), basemap in zip(scenarios.items(), basemaps, strict=True)
    ]
    caption = Caption(
        f"{measure.title}, by scenario",
        measure.subtitle,
        sources(settings, *scenarios.values()),
        any(results.synthetic for results in scenarios.values()),
    )
    key = Key(measure.scale(pd.concat([panel.values for panel in panels])), measure.unit)
    return map_page(panels, key, caption, settings.width_in)
