"""The map of the percentiles of the LCOH."""

import pandas as pd

from h2map.config.maps import MapSettings
from h2map.figures.basemap import Basemap
from h2map.figures.choropleth import Key, Panel, map_page
from h2map.figures.measures import measures, sources
from h2map.figures.page import Caption, Page
from h2map.results.store import Results


def uncertainty_map(
    results: Results, table: pd.DataFrame, basemap: Basemap, ranges: str, settings: MapSettings
) -> Page:
    """The three percentiles of `uncertainty.csv`, on one scale."""
    measure = measures(settings, results)["lcoh"]
    titles = {"lcoh_p10": "Low (P10)", "lcoh_p50": "Median (P50)", "lcoh_p90": "High (P90)"}
    panels = [
        Panel(basemap, measure.values(table, key), title, results.limited)
        for key, title in titles.items()
    ]
    caption = Caption(
        "Range of the cost of green hydrogen",
        f"Percentiles of {table['draws'].iloc[0]:,} draws, each with its own least-cost plant",
        f"{ranges} {sources(settings, results)}",
        results.synthetic,
    )
    key = Key(measure.scale(pd.concat([panel.values for panel in panels])), measure.unit)
    return map_page(panels, key, caption, settings.width_in)
