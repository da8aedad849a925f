"""The maps of the bankable price of hydrogen, and of the support that it needs."""

import pandas as pd

from h2map.analyses.finance.price_settings import BankablePriceSettings
from h2map.config.maps import MapSettings
from h2map.figures.basemap import Basemap
from h2map.figures.choropleth import Key, Panel, map_page
from h2map.figures.measures import measures, sources
from h2map.figures.page import Caption, Page
from h2map.figures.scale import make_scale
from h2map.results.store import Results


def price_map(
    results: Results,
    table: pd.DataFrame,
    basemap: Basemap,
    terms: BankablePriceSettings,
    settings: MapSettings,
) -> Page:
    """The LCOH and the bankable price of `finance/hydrogen.csv`, on one scale."""
    measure = measures(settings, results)["lcoh"]
    titles = {"lcoh_usd_per_kg": "Levelised cost", "bankable_price_usd_per_kg": "Bankable price"}
    panels = [Panel(basemap, measure.values(table, key), title) for key, title in titles.items()]
    title = "Cost and bankable price of green hydrogen"
    subtitle = "The bankable price is the lowest that meets each test of lenders and owners at P90"
    caption = _caption(title, subtitle, results, terms, settings)
    key = Key(measure.scale(pd.concat([panel.values for panel in panels])), measure.unit)
    return map_page(panels, key, caption, settings.width_in)


def support_map(
    results: Results,
    table: pd.DataFrame,
    basemap: Basemap,
    terms: BankablePriceSettings,
    settings: MapSettings,
) -> Page:
    """The bankable price less the target price."""
    measure = measures(settings, results)["lcoh"]
    values = measure.values(table, "support_usd_per_kg")
    target = f"{terms.target_price * measure.factor:,.2f} {settings.currency}/{settings.unit}"
    title = f"Support that green hydrogen needs to sell at {target}"
    subtitle = "The gap to the bankable price, paid over the plant's whole life"
    caption = _caption(title, subtitle, results, terms, settings)
    key = Key(make_scale(values, measure.colours), measure.unit)
    return map_page([Panel(basemap, values)], key, caption, settings.width_in)


def describe_terms(settings: BankablePriceSettings) -> str:
    """The terms of the financing, for the line of sources."""

    def percent(*points: float) -> str:
        return "–".join(dict.fromkeys(f"{100 * end:g}" for end in (points[0], points[-1]))) + "%"

    rates = {"interest": settings.debt_rate, "cost of equity": settings.equity_rate}
    terms = [
        f"P90 of {settings.draws:,} draws",
        f"{percent(*settings.debt_share)} debt, repaid within {settings.max_tenor} years at a "
        f"DSCR of {settings.dscr:g}",
        *(f"{name} {percent(*points)}" for name, points in rates.items() if points),
    ]
    if settings.risk_premium:
        terms.append(f"risk premium {percent(settings.risk_premium)}")
    terms += [
        f"tax {percent(settings.tax_rate)}",
        f"inflation {percent(*settings.inflation)}, which the price follows"
        + ("" if settings.indexation == 1 else f" by {percent(settings.indexation)}"),
    ]
    return f"Finance: {'; '.join(terms)}."


def _caption(
    title: str, subtitle: str, results: Results, terms: BankablePriceSettings, settings: MapSettings
) -> Caption:
    said = f"{describe_terms(terms)} {sources(settings, results)}"
    return Caption(title, settings.subtitle or subtitle, said, results.synthetic)
