"""Maps of the LCOE of PV and of wind, and the caption that they share with the supply curves."""

from dataclasses import replace

import numpy as np
import pandas as pd

from h2map.analyses.cells.cell_map import cell_map_page
from h2map.analyses.potential.captions import CaptionPhrases
from h2map.analyses.potential.plots import NO_DATA
from h2map.config.maps import MapSettings
from h2map.figures.basemap import Basemap
from h2map.figures.key import Key
from h2map.figures.measures import measures, sources
from h2map.figures.page import Caption, Page
from h2map.figures.scale import Scale, class_breaks, even_breaks, make_scale
from h2map.figures.words import TECHNOLOGY_NAMES
from h2map.results.store import Results
from h2map.weather.source import WeatherGrid


def plot_lcoe_map(
    results: Results,
    plots: pd.DataFrame,
    technology: str,
    phrases: CaptionPhrases,
    weather_grid: WeatherGrid,
    basemap: Basemap,
    settings: MapSettings,
) -> Page:
    """One technology's LCOE in each country's part of each cell, as a mean by generation."""
    measure = measures(settings, results)["lcoe"]
    plots = plots[plots["technology"] == technology]
    costs = measure.factor * plots["lcoe_usd_per_mwh"]
    weighted = plots.assign(cost=costs * plots["generation_mwh"])
    sums = weighted.groupby(["cell", "country"])[["cost", "generation_mwh"]].sum(min_count=1)
    values = sums["cost"] / sums["generation_mwh"]
    caption = Caption(
        f"Levelised cost of electricity from {TECHNOLOGY_NAMES[technology]}",
        settings.subtitle or "On the available land of each weather cell",
        power_sources(results, technology, phrases, settings, shapes=True),
        results.synthetic,
    )
    scale = _scale(values, cost_limit(costs, plots["generation_mwh"]), settings.colours)
    missing = "No site, or no data" if (plots["status"] == NO_DATA).any() else "No site"
    key = Key(scale, measure.unit, missing)
    return cell_map_page({"": values}, weather_grid, basemap, key, caption, settings)


def power_sources(
    results: Results,
    technology: str,
    phrases: CaptionPhrases,
    settings: MapSettings,
    shapes: bool = False,
) -> str:
    """The line of sources for a figure of plots, which the demand for hydrogen does not touch."""
    common = sources(settings, replace(results, wacc=phrases.finance), shapes=shapes, demand=False)
    return " ".join([*phrases.warnings, f"{phrases.plots[technology]}. {phrases.land}{common}"])


def cost_limit(costs: pd.Series, output: pd.Series) -> float:
    """Where a scale of costs may end: with 99.5% of the output, or at 2.5 times its median."""
    known = costs.notna() & (output > 0)
    if not known.any():
        return 1.0
    median, most = np.quantile(
        costs[known], [0.5, 0.995], weights=output[known], method="inverted_cdf"
    )
    return float(min(costs.max(), 1.1 * most, 2.5 * median)) or 1.0


def _scale(values: pd.Series, limit: float, colours: str) -> Scale:
    """Classes up to `limit`, and an open one for all that costs more."""
    if not values.min() < limit < values.max():
        return make_scale(values, colours, class_breaks(values))
    return make_scale(values, colours, even_breaks(values.min(), limit, most=10))
