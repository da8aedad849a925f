"""The cost over the years, from the scenarios that take the shipped costs of a year."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from matplotlib import colormaps

from h2map.config.cost_sets import LEVELS
from h2map.config.maps import MapSettings
from h2map.figures.measures import measures, sources
from h2map.figures.page import Caption, Page, text_width_in
from h2map.results.countries import summarise_countries
from h2map.results.store import Results

#: With more countries than this, their median is drawn.
_MOST_LINES = 10
_LEFT_IN, _PANEL_IN, _GAP_IN = 0.55, 2.3, 0.55


def draw_cost_years(
    scenarios: Mapping[tuple[str, int], Results], settings: MapSettings, path: str | Path
) -> None:
    """A line for each country, and a panel for each level. Keys are the level and the year."""
    first = next(iter(scenarios.values()))
    measure = measures(settings, first)["lcoh"]
    costs = measure.factor * pd.DataFrame(
        {
            key: summarise_countries(results.table).set_index("name")[measure.column]
            for key, results in sorted(scenarios.items())
        }
    )
    if len(costs) > _MOST_LINES:
        costs = costs.median().to_frame(f"Median of {len(costs)} countries").T
    costs = costs.sort_values(costs.columns[-1], ascending=False)
    levels = [level for level in LEVELS if level in costs.columns.get_level_values(0)]
    caption = Caption(
        f"Cost of green {first.made.words} over the years",
        "Mean of each country's regions, for a plant built in that year. Only the costs change",
        sources(settings, *scenarios.values(), shapes=False),
        any(results.synthetic for results in scenarios.values()),
    )
    page = Page(caption, settings.width_in, len(levels) * (_PANEL_IN + _GAP_IN))
    legend_in = max(text_width_in(name, 7.5) for name in costs.index) + 0.5
    for number, level in enumerate(levels):
        top_in = 0.25 + number * (_PANEL_IN + _GAP_IN)
        axes = page.axes(_LEFT_IN, top_in, page.inner_in - _LEFT_IN - legend_in, _PANEL_IN)
        for place, (name, line) in enumerate(costs[level].iterrows()):
            axes.plot(line, marker="o", markersize=3, color=colormaps["tab10"](place), label=name)
        axes.set_title(f"Electrolyser at a {level} cost", loc="left", size=7.5, weight="bold")
        axes.set(ylim=(0, 1.08 * costs.max(axis=None)), ylabel=measure.unit)
        axes.set_xticks(list(costs[level].columns))
        axes.yaxis.grid(True)
        axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1), borderaxespad=0)
    page.save(path, settings.dpi)
