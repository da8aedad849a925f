"""The map of the percentiles of the cost."""

import pandas as pd

from h2map.config.maps import MapSettings
from h2map.figures.basemap import Basemap
from h2map.figures.choropleth import Panel, map_page
from h2map.figures.key import Key
from h2map.figures.measures import measures, sources
from h2map.figures.page import Caption, Page
from h2map.results.store import Results


def uncertainty_map(
    results: Results, table: pd.DataFrame, basemap: Basemap, ranges: str, settings: MapSettings
) -> Page:
    """The three percentiles of `uncertainty.csv`, on one scale."""
    measure = measures(settings, results)["lcoh"]
    titles = {"p10": "Low (P10)", "p50": "Median (P50)", "p90": "High (P90)"}
    # Tables of version 0.1 have only the columns with no unit in their names.
    table = table.assign(**{f"lcoh_{key}_usd_per_kg": table[f"lcoh_{key}"] for key in titles})
    panels = [
        Panel(basemap, measure.values(table, results.made.cost(key)), title, results.limited)
        for key, title in titles.items()
    ]
    caption = Caption(
        f"Range of the cost of green {results.made.words}",
        f"Percentiles of {table['draws'].iloc[0]:,} draws, each with its own least-cost plant",
        f"{ranges} {sources(settings, results)}",
        results.synthetic,
    )
    key = Key(measure.scale(pd.concat([panel.values for panel in panels])), measure.unit)
    return map_page(panels, key, caption, settings)
