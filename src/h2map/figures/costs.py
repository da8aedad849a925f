"""Charts of what the cost of the product is made of, by country and by region."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from h2map.config.maps import MapSettings
from h2map.figures.measures import measures, sources
from h2map.figures.page import ALERT, Caption, Page, shorten, text_width_in
from h2map.figures.words import LAND_LIMITED, number_format
from h2map.results.countries import land_share, summarise_countries
from h2map.results.land import is_limited
from h2map.results.store import Results

#: With more regions than this, only the cheapest are named.
_MOST_NAMED, _CHEAPEST = 45, 15
_LEGEND_IN, _AXIS_IN, _CURVE_IN = 0.3, 0.4, 2.0


def country_chart(results: Results, settings: MapSettings) -> Page:
    """Each country's mean cost, split into its parts."""
    measure = measures(settings, results)["lcoh"]
    countries = summarise_countries(results.table).sort_values(measure.column)
    caption = Caption(
        f"Cost of green {results.made.words} by country",
        "Mean of the solved regions, weighted by their available land" + _left_out(results.table),
        sources(settings, results, shapes=False),
        results.synthetic,
    )
    height_in = 0.27 * (len(countries) + 0.3)
    page = Page(caption, settings.width_in, _LEGEND_IN + height_in + _AXIS_IN)
    parts = _parts(countries, results) * measure.factor
    remarks = countries.apply(_country_remark, axis=1)
    axes = _bars(page, _LEGEND_IN, height_in, countries["name"], parts, measure.unit, remarks)
    _legend(page, axes)
    return page


def ranking_chart(results: Results, settings: MapSettings) -> Page:
    """The solved regions from cheapest to most expensive."""
    measure, solved = measures(settings, results)["lcoh"], results.solved
    unsolved = len(results.table) - len(solved)
    limited = is_limited(solved)
    subtitle = f"{len(solved):,} regions"
    if limited.any():
        subtitle += f", {limited.sum():,} of them limited by land"
    if unsolved:
        subtitle += f", and {unsolved:,} not solved"
    caption = Caption(
        f"Regions ranked by the cost of green {results.made.words}",
        subtitle,
        sources(settings, results, shapes=False),
        results.synthetic,
    )
    parts, names = _parts(solved, results) * measure.factor, solved["name"]
    if solved["country"].nunique() > 1:
        names = names + ", " + solved["country"]
    many = len(solved) > _MOST_NAMED
    named = _CHEAPEST if many else len(solved)
    top_in, height_in = _LEGEND_IN + many * (_CURVE_IN + 0.72), 0.175 * (named + 0.3)
    page = Page(caption, settings.width_in, top_in + height_in + _AXIS_IN)
    remarks = limited.map({True: LAND_LIMITED.lower(), False: ""})[:named]
    axes = _bars(page, top_in, height_in, names[:named], parts[:named], measure.unit, remarks)
    if many:
        axes.set_title(f"The {named} cheapest", loc="left", size=7.5, weight="bold", pad=4)
        left_in = text_width_in(f"{parts.sum(axis=1).max():,.1f}", 7.5) + 0.3
        axes = page.axes(left_in, _LEGEND_IN, page.inner_in - left_in - 0.1, _CURVE_IN)
        _curve(axes, parts, measure.unit, limited)
    _legend(page, axes)
    return page


def _left_out(regions: pd.DataFrame) -> str:
    """Sentences on the regions that the means lack, and on those that are limited by land."""
    groups = {
        "Not solved, and left out": regions["status"] != "optimal",
        LAND_LIMITED: is_limited(regions),
    }
    text = ""
    for label, chosen in groups.items():
        if chosen.any():
            text += f". {label}: {chosen.sum():,} of {len(regions):,} regions"
            text += f", with {_percent(land_share(regions, chosen))} of that land"
    return text


def _country_remark(country: pd.Series) -> str:
    remarks = []
    if country["regions_solved"] and country["regions_unsolved"]:
        remarks.append(f"{country['regions_unsolved']:,} left out")
    if country["regions_land_limited"] > 0:
        remarks.append(f"{country['regions_land_limited']:,.0f} limited")
    return ", ".join(remarks)


def _percent(share: float) -> str:
    if not share > 0:
        return "none"
    return "under 1%" if share < 0.01 else f"{share:.0%}"


def _parts(table: pd.DataFrame, results: Results) -> pd.DataFrame:
    """The parts of the cost that any row has. Each column is headed by its `Part`."""
    made = results.made
    parts = pd.DataFrame({part: table[made.column(part.name)] for part in results.parts})
    return parts.loc[:, parts.abs().max() > 0]


def _bars(
    page: Page,
    top_in: float,
    height_in: float,
    names: pd.Series,
    parts: pd.DataFrame,
    unit: str,
    remarks: pd.Series,
) -> Axes:
    labels = [shorten(name, 0.3 * page.inner_in, 7.5) for name in names]
    left_in = max(text_width_in(label, 7.5) for label in labels) + 0.1
    right_in = 0.1 + max((text_width_in(remark, 6.8) for remark in remarks if remark), default=0)
    axes = page.axes(left_in, top_in, page.inner_in - left_in - right_in, height_in)
    rows, totals = np.arange(len(parts)), parts.sum(axis=1, skipna=False)
    for part, starts in _starts(parts).items():
        style = {"color": part.colour, "label": part.label}
        axes.barh(rows, parts[part], 0.72, starts, **style)
    ends = parts.clip(lower=0).sum(axis=1)
    for row, total, end, remark in zip(rows, totals, ends, remarks, strict=True):
        text = "not solved" if np.isnan(total) else f"{total:{number_format(totals.median())}}"
        place: dict[str, Any] = {"textcoords": "offset points", "va": "center"}
        axes.annotate(text, (end, row), (3, 0), size=7, **place)
        if remark:
            after_pt = 7 + 72 * text_width_in(text, 7)
            axes.annotate(remark, (end, row), (after_pt, 0), size=6.8, color=ALERT, **place)
    axes.set_yticks(rows, labels)
    axes.set(ylim=(len(rows) - 0.4, -0.6), xlabel=unit)
    axes.set_xlim(parts.clip(upper=0).sum(axis=1).min(), 1.1 * ends.max())
    axes.tick_params(axis="y", length=0)
    axes.xaxis.set_major_formatter("{x:,.10g}")
    axes.xaxis.grid(True)
    return axes


def _curve(axes: Axes, parts: pd.DataFrame, unit: str, limited: pd.Series) -> None:
    edges = np.arange(len(parts) + 1)
    for part, starts in _starts(parts).items():
        style = {"color": part.colour, "label": part.label, "linewidth": 0}
        axes.stairs(starts + parts[part], edges, baseline=starts, fill=True, **style)
    if limited.any():
        x, y = np.flatnonzero(limited) + 0.5, parts.clip(lower=0).sum(axis=1)[limited]
        (dots,) = axes.plot(x, y, "o", ms=3, mfc="white", mec=ALERT, mew=0.8, clip_on=False)
        axes.legend([dots], [LAND_LIMITED], loc="upper left", fontsize=6.8)
    axes.set(xlim=(0, len(parts)), xlabel="Regions, cheapest first", ylabel=unit)
    axes.yaxis.set_major_formatter("{x:,.10g}")
    axes.yaxis.grid(True)


def _starts(parts: pd.DataFrame) -> dict[Any, pd.Series]:
    """Where each part's bar begins. An income, from a user's component, goes below zero."""
    costs = parts.clip(lower=0)
    return dict((costs.cumsum(axis=1) - costs).mask(parts < 0, 0).items())


def _legend(page: Page, axes: Axes) -> None:
    page.legend(*axes.get_legend_handles_labels())
