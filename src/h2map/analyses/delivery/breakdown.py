"""The chart of what the cheapest chains cost."""

import numpy as np
import pandas as pd
from matplotlib.patches import Patch

from h2map.analyses.delivery.chains import ASK_FOR_A_CARRIER
from h2map.analyses.delivery.maps import words_of
from h2map.analyses.delivery.steps import PARTS
from h2map.config.maps import MapSettings
from h2map.figures.measures import sources
from h2map.figures.page import Caption, Page, shorten
from h2map.results.store import Results

_BAR_IN, _HEAD_IN, _FOOT_IN, _LEGEND_IN = 0.17, 0.24, 0.4, 0.36


def breakdown(results: Results, chains: pd.DataFrame, settings: MapSettings) -> Page:
    """A stacked bar for each of these chains, in a panel for each delivered good."""
    subtitle = "The cheapest regions for each market, and their export ports"
    if chains.empty:
        subtitle = "No region reaches a market. "
        subtitle += ASK_FOR_A_CARRIER if results.product == "hydrogen" else "See delivery.csv."
    caption = Caption(
        f"What it costs to deliver green {words_of(results.product)}",
        subtitle,
        sources(settings, results, shapes=False),
        results.synthetic,
    )
    goods = chains.groupby("delivered_as", sort=False)
    body_in = _LEGEND_IN + len(goods) * (_HEAD_IN + _FOOT_IN) + len(chains) * _BAR_IN
    page = Page(caption, settings.width_in, body_in)
    parts = {name: style for name, style in PARTS.items() if chains[f"{name}_usd_per_t"].any()}
    label_in, top = 0.4 * page.inner_in, _LEGEND_IN
    for good, rows in goods:
        height_in = len(rows) * _BAR_IN
        axes = page.axes(label_in, top + _HEAD_IN, page.inner_in - label_in - 0.15, height_in)
        top += _HEAD_IN + height_in + _FOOT_IN
        ends, places = np.zeros(len(rows)), np.arange(len(rows))
        for name, (_, colour) in parts.items():
            values = rows[f"{name}_usd_per_t"].to_numpy() * settings.per_usd
            axes.barh(places, values, 0.72, ends, color=colour)
            ends = ends + values
        for place, end in enumerate(ends):
            axes.text(end, place, f" {end:,.0f}", va="center", size=6.8)
        labels = (
            f"{market}: {name}" + (f", via {port}" if port else "")
            for market, name, port in rows[["market", "name", "port"]].to_numpy()
        )
        axes.set_yticks(places, [shorten(label, label_in - 0.2, 6.8) for label in labels], size=6.8)
        axes.tick_params(axis="y", length=0)
        axes.set(xlim=(0, 1.1 * ends.max()), ylim=(len(rows) - 0.5, -0.5))
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.set_xlabel(f"{settings.currency}/t of {words_of(good)}")
        axes.set_title(f"Delivered as {words_of(good)}", loc="left", size=7.5, weight="bold", pad=3)
        axes.grid(axis="x")
    if parts:
        handles = [Patch(facecolor=colour) for _, colour in parts.values()]
        page.legend(handles, [label for label, _ in parts.values()])
    return page
