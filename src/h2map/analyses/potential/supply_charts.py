"""Supply curves: all countries together, and a small chart for each on the same scale of cost."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from h2map.analyses.potential.captions import CaptionPhrases
from h2map.analyses.potential.plot_maps import cost_limit, power_sources
from h2map.analyses.potential.plots import NO_DATA
from h2map.config.maps import MapSettings
from h2map.figures.measures import measures, sources
from h2map.figures.page import MARGIN_IN, MUTED, Caption, Page, shorten, text_width_in
from h2map.figures.scale import even_breaks
from h2map.figures.words import TECHNOLOGY_NAMES
from h2map.parts.catalogue import listed
from h2map.results.store import Results
from h2map.tables.countries import country_name

#: With more countries than this, only the largest get a chart of their own.
MOST_PANELS = 20
_PANEL_WIDTH_IN, _GAP_IN = 1.25, 0.2
_LARGE_IN, _SMALL_IN = 1.7, 0.95
_HEAD_IN, _FOOT_IN, _LABEL_IN = 0.36, 0.26, 0.16


@dataclass(frozen=True)
class _Look:
    """What the axes measure, and the curve's colour."""

    quantity: str
    unit: str
    cost_unit: str
    colour: str


def power_curves(
    results: Results,
    plots: pd.DataFrame,
    technology: str,
    phrases: CaptionPhrases,
    settings: MapSettings,
) -> Page:
    """The LCOE of one technology against its capacity."""
    measure = measures(settings, results)["lcoe"]
    plots = plots[plots["technology"] == technology]
    steps = plots[["country"]].assign(
        cost=measure.factor * plots["lcoe_usd_per_mwh"],
        amount=plots["capacity_mw"] / 1000,
        unknown=plots["status"] == NO_DATA,
        site=plots.index,
    )
    caption = Caption(
        f"Supply curves of {TECHNOLOGY_NAMES[technology]}",
        settings.subtitle or "Levelised cost of electricity on the available land, cheapest first",
        power_sources(results, technology, phrases, settings),
        results.synthetic,
    )
    look = _Look("Capacity", "GW", measure.unit, listed(technology).colour)
    limit = cost_limit(steps["cost"], plots["generation_mwh"])
    return _curves_page(steps, limit, look, caption, settings.width_in)


def hydrogen_curves(
    results: Results, supply: pd.DataFrame, phrases: CaptionPhrases, settings: MapSettings
) -> Page:
    """The cost of the product against the amount that the land can give."""
    measure = measures(settings, results)["lcoh"]
    made = results.made
    by_energy = settings.unit == "MWh" and made.is_fuel
    steps = supply[["country"]].assign(
        cost=measure.factor * supply[made.cost_column],
        amount=supply[made.amount("mt")] * (made.kwh_per_kg if by_energy else 1),
        unknown=supply[made.amount("mt")].isna(),
        # A piece may have two steps, and is one site.
        site=supply.groupby(["region", "cell"]).ngroup() if "cell" in supply else supply.index,
    )
    densities = "PV {pv:g} MW/km², wind {wind:g} MW/km²".format(**phrases.mw_per_km2)
    caption = Caption(
        f"Supply curves of green {made.words}",
        settings.subtitle
        or "Each weather cell's cheapest mix, and then PV or wind alone on the land that is left",
        f"{densities}, with PV also between the turbines. {phrases.land}"
        + sources(settings, results, shapes=False),
        results.synthetic,
    )
    unit = "TWh a year" if by_energy else "Mt a year"
    look = _Look(made.words.capitalize(), unit, measure.unit, listed("electrolyser").colour)
    # Wind alone in a calm place can be most of the amount, and must not flatten the rest.
    first = steps.drop_duplicates("site")
    limit = min(
        cost_limit(steps["cost"], steps["amount"]), 2 * cost_limit(first["cost"], first["amount"])
    )
    return _curves_page(steps, limit, look, caption, settings.width_in)


def _curves_page(
    steps: pd.DataFrame, limit: float, look: _Look, caption: Caption, width_in: float
) -> Page:
    """`steps` has `country`, `site`, `cost`, `amount`, and whether the amount is `unknown`."""
    sizes = steps.groupby("country")["amount"].sum().sort_values(ascending=False, kind="stable")
    countries = list(sizes.index[:MOST_PANELS]) if len(sizes) > 1 else []
    ticks = even_breaks(0, 1.02 * limit, most=6)
    left_in = text_width_in(f"{ticks[-1]:,.10g}", 7.5) + 0.3
    room_in = width_in - 2 * MARGIN_IN - left_in - 0.1
    most_columns = max(1, int((room_in + _GAP_IN) / _PANEL_WIDTH_IN))
    rows = math.ceil(len(countries) / most_columns)
    columns = math.ceil(len(countries) / rows) if rows else 1
    panel_in = (room_in + _GAP_IN) / columns - _GAP_IN
    first_in = _HEAD_IN + _LARGE_IN + _FOOT_IN + _LABEL_IN
    row_in = _HEAD_IN + _SMALL_IN + _FOOT_IN
    caption = replace(caption, sources=_remarks(steps, len(sizes)) + caption.sources)
    page = Page(caption, width_in, first_in + rows * row_in + (_LABEL_IN if rows else 0))

    label = f"{look.quantity}, {look.unit}"
    axes = page.axes(left_in, _HEAD_IN, room_in, _LARGE_IN)
    whole = f"All {len(sizes)} countries" if countries else country_name(sizes.index[0])
    _draw_curve(axes, steps, whole, ticks, look)
    axes.set(xlabel=label, ylabel=look.cost_unit)
    for number, country in enumerate(countries):
        row, column = divmod(number, columns)
        left, top = left_in + column * (panel_in + _GAP_IN), first_in + row * row_in + _HEAD_IN
        axes = page.axes(left, top, panel_in, _SMALL_IN)
        _draw_curve(axes, steps[steps["country"] == country], country_name(country), ticks, look)
        if column:
            axes.tick_params(labelleft=False)
        else:
            axes.set_ylabel(look.cost_unit.split(" of ")[0])
        if number == (rows - 1) * columns:
            own_scale = ", on each country's own scale" if room_in > 3.5 else ""
            axes.set_xlabel(label + own_scale, loc="left")
    return page


def _remarks(steps: pd.DataFrame, countries: int) -> str:
    remarks = ""
    sites = steps.groupby("site")["unknown"].any()
    if unknown := sites.sum():
        remarks += (
            f"{unknown:,} of {len(sites):,} sites are left out, as they have no weather data "
            "or no solution. "
        )
    if countries > MOST_PANELS:
        remarks += f"The {MOST_PANELS} countries with the largest potential are shown separately. "
    return remarks


def _draw_curve(
    axes: Axes, steps: pd.DataFrame, title: str, ticks: list[float], look: _Look
) -> None:
    width_in = axes.bbox.width / axes.figure.dpi
    curve = steps[steps["cost"].notna() & (steps["amount"] > 0)].sort_values("cost")
    total, top = curve["amount"].sum(), ticks[-1]
    size = 7.5 if width_in > 2 else 7
    shown = shorten(title, width_in + 0.1, size, "bold")
    axes.set_title(shown, loc="left", size=size, weight="bold", pad=13)
    axes.set(ylim=(0, top), yticks=ticks)
    axes.yaxis.set_major_formatter("{x:,.10g}")
    axes.yaxis.grid(True)
    axes.tick_params(axis="y", length=0)
    axes.tick_params(labelsize=7.5 if width_in > 2 else 6.5)
    axes.spines["left"].set_visible(False)
    if curve.empty:
        axes.set_xticks([])
        _note(axes, "No data" if steps["unknown"].any() else "No site")
        return
    costs = curve["cost"].clip(upper=2 * top).to_numpy()
    x, y = np.append(0, curve["amount"].cumsum()), np.append(costs, costs[-1])
    axes.fill_between(x, y, step="post", color=look.colour, alpha=0.22, linewidth=0)
    axes.step(x, y, where="post", color=look.colour, linewidth=1.3)
    axes.set_xlim(0, total)
    label_in = text_width_in(_round(total), 7.5) + 0.16
    bins = int(np.clip(width_in / label_in, 2, 8))
    axes.xaxis.set_major_locator(MaxNLocator(bins, steps=[1, 2, 2.5, 5, 10]))
    axes.xaxis.set_major_formatter("{x:,.10g}")
    _note(axes, f"{_round(total)} {look.unit}")
    if (above := curve["amount"][curve["cost"] > top].sum() / total) > 0:
        share = "Under 1%" if above < 0.01 else f"{math.floor(100 * above + 1e-9)}%"
        place = {"xycoords": "axes fraction", "textcoords": "offset points", "ha": "right"}
        text = f"{share} above {top:,.10g}"
        axes.annotate(text, (1, 0), (-2, 3), size=6.3, color=MUTED, **place)  # type: ignore[arg-type]


def _note(axes: Axes, text: str) -> None:
    axes.annotate(text, (0, 1), (0, 4), "axes fraction", "offset points", size=6.8, color=MUTED)


def _round(amount: float) -> str:
    """Three digits, or all of those before the point."""
    return f"{amount:,.{max(0, 2 - math.floor(math.log10(amount)))}f}"
