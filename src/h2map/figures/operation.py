"""Charts of how one plant runs, from its dispatched PyPSA network."""

from typing import TYPE_CHECKING

import matplotlib.dates as mdates
import pandas as pd
from matplotlib.axes import Axes

from h2map.config.maps import MapSettings
from h2map.figures.measures import sources
from h2map.figures.page import INK, MUTED, RULE, Caption, Page
from h2map.figures.words import PART_COLOURS
from h2map.results.store import Results

if TYPE_CHECKING:
    import pypsa

_WEEK_HOURS = 168
_LEFT_IN, _LEGEND_IN = 0.58, 0.3


def storage_chart(network: "pypsa.Network", results: Results, settings: MapSettings) -> Page:
    """The level of the hydrogen store, over at most the first year."""
    level = _series(network.stores_t.e, "hydrogen store")
    level = level[level.index < level.index[0] + pd.DateOffset(years=1)]
    size_mwh = network.stores.at["hydrogen store", "e_nom_opt"]
    caption = Caption(
        f"Hydrogen in store: {network.meta['name']}",
        f"One of the ways to run the least-cost plant. Its store holds {size_mwh:,.0f} MWh, or "
        f"{size_mwh / results.kwh_per_kg:,.1f} t",
        sources(settings, results, shapes=False),
        results.synthetic,
    )
    page = Page(caption, settings.width_in, _LEGEND_IN + 2.55)
    axes = _axes(page, _LEGEND_IN, 2.25, level.index, "MWh of hydrogen")
    top = 1.06 * size_mwh or 1
    idle = _demand(network)[level.index] == 0
    axes.fill_between(
        level.index, level, color=PART_COLOURS["storage"], lw=0, label="Level", zorder=2
    )
    axes.axhline(size_mwh, color=INK, linewidth=0.7, linestyle=(0, (4, 2)), label="Capacity")
    if idle.any():
        axes.fill_between(level.index, top, where=idle, color=RULE, lw=0, label="No demand")
    axes.set_ylim(0, top)
    page.legend(*axes.get_legend_handles_labels())
    return page


def dispatch_chart(network: "pypsa.Network", results: Results, settings: MapSettings) -> Page:
    """Electricity and hydrogen in the week of least sun and wind."""
    generators = network.generators.loc[["pv", "wind"]]
    available = network.get_switchable_as_dense("Generator", "p_max_pu")[generators.index]
    available = available * generators["p_nom_opt"]
    week = _leanest_week(available.sum(axis=1))
    used = pd.DataFrame({name: _series(network.generators_t.p, name)[week] for name in available})
    battery = _series(network.storage_units_t.p, "battery")[week]
    made = -_series(network.links_t.p1, "electrolyser")[week]
    layers = {
        "PV": (used["pv"], PART_COLOURS["pv"]),
        "Wind": (used["wind"], PART_COLOURS["wind"]),
        "Battery": (battery.clip(lower=0), PART_COLOURS["battery"]),
        "Curtailed": ((available.loc[week] - used).sum(axis=1), RULE),
    }
    shown = {label: layer for label, layer in layers.items() if layer[0].max() > 1e-3 * made.max()}
    caption = Caption(
        f"A week of operation: {network.meta['name']}",
        f"The week with the least sun and wind, from {week[0].day} {week[0]:%B %Y}. Times are UTC",
        sources(settings, results, shapes=False),
        results.synthetic,
    )
    page = Page(caption, settings.width_in, _LEGEND_IN + 3.5)
    power = _axes(page, _LEGEND_IN, 1.85, week, "Electricity, MW")
    if shown:
        series, colours = zip(*shown.values(), strict=True)
        power.stackplot(week, *series, colors=colours, labels=list(shown), step="mid", linewidth=0)
    if "Battery" in shown:
        charge = battery.clip(upper=0)
        power.fill_between(week, charge, color=PART_COLOURS["battery"], step="mid", linewidth=0)
        power.axhline(0, color=MUTED, linewidth=0.6)
    power.tick_params(labelbottom=False)

    hydrogen = _axes(page, _LEGEND_IN + 2.02, 1.18, week, "Hydrogen, MW")
    colour = PART_COLOURS["electrolyser"]
    hydrogen.fill_between(week, made, color=colour, step="mid", lw=0, label="Hydrogen made")
    hydrogen.step(week, _demand(network)[week], where="mid", color=INK, lw=1, label="Demand")
    hydrogen.set_ylim(bottom=0)
    above, below = power.get_legend_handles_labels(), hydrogen.get_legend_handles_labels()
    page.legend(above[0] + below[0], above[1] + below[1])
    return page


def _series(table: pd.DataFrame, name: str) -> pd.Series:
    """A component's hourly values. PyPSA does not save a series that is zero throughout."""
    return table.get(name, pd.Series(0.0, table.index))


def _demand(network: "pypsa.Network") -> pd.Series:
    return network.loads_t.p["demand"]


def _leanest_week(output: pd.Series) -> pd.DatetimeIndex:
    """The hours of the unbroken week, from a midnight, with the least `output`."""
    span = output.index.to_series().diff(_WEEK_HOURS - 1) == pd.Timedelta(hours=_WEEK_HOURS - 1)
    sums = output.rolling(_WEEK_HOURS).sum()[span & (output.index.hour == 23)]
    return output.loc[: sums.idxmin()].index[-_WEEK_HOURS:] if len(sums) else output.index


def _axes(page: Page, top_in: float, height_in: float, time: pd.DatetimeIndex, unit: str) -> Axes:
    axes = page.axes(_LEFT_IN, top_in, page.inner_in - _LEFT_IN - 0.2, height_in)
    days = (time[-1] - time[0]).days
    locator = mdates.AutoDateLocator(minticks=3, maxticks=round(2.1 * page.inner_in))
    axes.xaxis.set_major_locator(locator)
    style = "%b" if days > 150 else "%d %b" if days > 3 else "%H:%M"
    axes.xaxis.set_major_formatter(mdates.DateFormatter(style))
    axes.yaxis.set_major_formatter("{x:,.10g}")
    axes.set(xlim=(time[0], time[-1]), ylabel=unit)
    axes.yaxis.grid(True)
    return axes
