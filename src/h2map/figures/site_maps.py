"""Maps of the LCOE of PV and of wind, and the caption that they share with the supply curves."""

from dataclasses import replace

import numpy as np
import pandas as pd

from h2map.config.maps import MapSettings
from h2map.figures.basemap import Basemap
from h2map.figures.cell_map import cell_map_page
from h2map.figures.choropleth import Key
from h2map.figures.measures import measures, sources
from h2map.figures.page import Caption, Page
from h2map.figures.scale import Scale, class_breaks, even_breaks, make_scale
from h2map.potential.basis import Basis
from h2map.potential.sites import NO_DATA
from h2map.results.store import Results
from h2map.weather.source import Grid

NAMES = {"pv": "solar PV", "wind": "onshore wind"}


def site_lcoe_map(
    results: Results,
    sites: pd.DataFrame,
    technology: str,
    basis: Basis,
    grid: Grid,
    basemap: Basemap,
    settings: MapSettings,
) -> Page:
    """The LCOE of one technology's largest site in each cell."""
    measure = measures(settings, results)["lcoe"]
    sites = sites[sites["technology"] == technology]
    costs = measure.factor * sites["lcoe_usd_per_mwh"]
    largest = sites.sort_values("area_km2", ascending=False, kind="stable").drop_duplicates("cell")
    values = costs[largest.index].set_axis(largest["cell"])
    caption = Caption(
        f"Levelised cost of electricity from {NAMES[technology]}",
        settings.subtitle or "On the available land of each weather cell",
        "A cell on a border shows its largest site. "
        + power_sources(results, technology, basis, settings, shapes=True),
        results.synthetic,
    )
    scale = _scale(values, dear_limit(costs, sites["generation_mwh"]), settings.colours)
    missing = "No site, or no data" if (sites["status"] == NO_DATA).any() else "No site"
    key = Key(scale, measure.unit, missing)
    return cell_map_page({"": values}, grid, basemap, key, caption, settings.width_in)


def power_sources(
    results: Results, technology: str, basis: Basis, settings: MapSettings, shapes: bool = False
) -> str:
    """The line of sources for a figure of sites, which the demand for hydrogen does not touch."""
    common = sources(settings, replace(results, wacc=basis.finance), shapes=shapes)
    common = common.replace(f"Demand: {results.demand}. ", "")
    return " ".join([*basis.warnings, f"{basis.sites[technology]}. {basis.land}. {common}"])


def dear_limit(costs: pd.Series, output: pd.Series) -> float:
    """Where a scale of costs may end: at the dearest, or at three times the output's median."""
    known = costs.notna() & (output > 0)
    if not known.any():
        return 1.0
    median = np.quantile(costs[known], 0.5, weights=output[known], method="inverted_cdf")
    return float(min(costs.max(), 3 * median)) or 1.0


def _scale(values: pd.Series, limit: float, colours: str) -> Scale:
    """Classes up to `limit`, and an open one for all that is dearer."""
    if not values.min() < limit < values.max():
        return make_scale(values, colours, class_breaks(values))
    return make_scale(values, colours, even_breaks(values.min(), limit, most=10))
