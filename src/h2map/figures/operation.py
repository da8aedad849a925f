"""Charts of how one plant runs, from its solved PyPSA network."""

from typing import TYPE_CHECKING

import matplotlib.dates as mdates
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from h2map.config.maps import MapSettings
from h2map.figures.clock import clock_words
from h2map.figures.measures import sources
from h2map.figures.page import INK, MUTED, RULE, Caption, Page
from h2map.parts.catalogue import listed
from h2map.parts.components import ELECTRICITY
from h2map.parts.part import GAS
from h2map.results.store import Results
from h2map.tables.text import words

if TYPE_CHECKING:
    import pypsa

_WEEK_HOURS = 168
_LEFT_IN, _LEGEND_IN = 0.58, 0.3


def storage_chart(network: "pypsa.Network", results: Results, settings: MapSettings) -> Page:
    """The level of each store of hydrogen or of the product, over at most the first year."""
    stores = [name for name in network.stores.index if name != "battery"]
    caption = Caption(
        f"What is in store: {network.meta['name']}",
        "One of the ways to run the least-cost plant",
        sources(settings, results, shapes=False),
        results.synthetic,
    )
    panel_in = 2.55 if len(stores) == 1 else 1.75
    page = Page(caption, settings.width_in, _LEGEND_IN + len(stores) * panel_in + 0.1)
    keys: dict[str, Artist] = {}
    for number, name in enumerate(stores):
        top_in = _LEGEND_IN + 0.2 + number * panel_in
        axes = _draw_level(page, top_in, panel_in - 0.45, network, results, name)
        handles, labels = axes.get_legend_handles_labels()
        keys |= dict(zip(labels, handles, strict=True))
    page.legend(list(keys.values()), list(keys))
    return page


def _draw_level(
    page: Page,
    top_in: float,
    height_in: float,
    network: "pypsa.Network",
    results: Results,
    name: str,
) -> Axes:
    level = _series(network.stores_t.e, name)
    level = level[level.index < level.index[0] + pd.DateOffset(years=1)]
    size = network.stores.at[name, "e_nom_opt"]
    label, colour = _look(name, results)
    if results.product != GAS and network.stores.at[name, "bus"] == results.product:
        mwh_per_t = network.meta["hydrogen_mwh_per_t"]
        level, size = level / mwh_per_t, size / mwh_per_t
        unit, holds = f"t of {results.made.words}", f"{size:,.0f} t"
    else:
        unit, holds = "MWh", f"{size:,.0f} MWh, or {size / results.kwh_per_kg:,.1f} t of hydrogen"
    axes = _axes(page, top_in, height_in, level.index, unit)
    axes.set_title(f"{label}: {holds}", loc="left", size=7.5, weight="bold", pad=4)
    top = 1.06 * size or 1
    idle = _demand(network)[level.index] == 0
    axes.fill_between(level.index, level, color=colour, lw=0, zorder=2)
    axes.axhline(size, color=INK, linewidth=0.7, linestyle=(0, (4, 2)), label="Capacity")
    if idle.any():
        axes.fill_between(level.index, top, where=idle, color=RULE, lw=0, label="No demand")
    axes.set_ylim(0, top)
    return axes


def dispatch_chart(network: "pypsa.Network", results: Results, settings: MapSettings) -> Page:
    """Electricity and hydrogen in the week of least sun and wind, at the settings' `utc_offset`."""
    generators = network.generators[network.generators["bus"] == ELECTRICITY]
    following = [name for name in generators.index if f"{name}_flh" in results.table]
    available = network.get_switchable_as_dense("Generator", "p_max_pu")[following]
    available = available * generators.loc[following, "p_nom_opt"]
    ahead = pd.Timedelta(hours=settings.utc_offset or 0)
    local = _leanest_week(available.sum(axis=1).set_axis(available.index + ahead))
    week = local - ahead
    used = {name: _series(network.generators_t.p, name)[week] for name in generators.index}
    battery = _battery_mw(network)[week]
    made = -_series(network.links_t.p1, "electrolyser")[week]
    layers = [(*_look(name, results), output.clip(lower=0)) for name, output in used.items()]
    layers += [
        (*_look("battery", results), battery.clip(lower=0)),
        ("Curtailed", RULE, available.loc[week].sum(axis=1) - sum(used[n] for n in following)),
    ]
    least_mw = 1e-3 * made.max()
    caption = Caption(
        f"A week of operation: {network.meta['name']}",
        f"The week with the least sun and wind, from {local[0].day} {local[0]:%B %Y}. "
        + clock_words(settings.utc_offset),
        sources(settings, results, shapes=False),
        results.synthetic,
    )
    page = Page(caption, settings.width_in, _LEGEND_IN + 3.5)
    power = _axes(page, _LEGEND_IN, 1.85, local, "Electricity, MW")
    if shown := [layer for layer in layers if layer[2].max() > least_mw]:
        labels, colours, series = zip(*shown, strict=True)
        power.stackplot(local, *series, colors=colours, labels=labels, step="mid", linewidth=0)
    if battery.max() > least_mw:
        charge = battery.clip(upper=0)
        power.fill_between(local, charge, color=listed("battery").colour, step="mid", linewidth=0)
        power.axhline(0, color=MUTED, linewidth=0.6)
    power.tick_params(labelbottom=False)

    hydrogen = _axes(page, _LEGEND_IN + 2.02, 1.18, local, "Hydrogen, MW")
    colour = listed("electrolyser").colour
    hydrogen.fill_between(local, made, color=colour, step="mid", lw=0, label="Hydrogen made")
    if results.product != GAS:
        label, colour = _look(results.product, results)
        taken = _series(network.links_t.p0, results.product)[week]
        hydrogen.step(local, taken, where="mid", color=colour, lw=1.2, label=label)
    hydrogen.step(local, _demand(network)[week], where="mid", color=INK, lw=1, label="Demand")
    hydrogen.set_ylim(bottom=0)
    above, below = power.get_legend_handles_labels(), hydrogen.get_legend_handles_labels()
    page.legend(above[0] + below[0], above[1] + below[1])
    return page


def _look(component: str, results: Results) -> tuple[str, str]:
    """The label and the colour of the part that a component belongs to."""
    for part in results.parts:
        if words(component) in (words(part.name), words(part.label)):
            return part.label, part.colour
    return component.capitalize(), MUTED


def _battery_mw(network: "pypsa.Network") -> pd.Series:
    """What the battery gives less what it takes, whether or not its inverter is a part."""
    given = -_series(network.links_t.p1, "battery discharger")
    taken = _series(network.links_t.p0, "battery_inverter")
    return _series(network.storage_units_t.p, "battery") + given - taken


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
