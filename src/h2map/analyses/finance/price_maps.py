"""The maps of the bankable price of hydrogen, and of the support that it needs."""

from collections.abc import Iterable

import pandas as pd

from h2map.analyses.finance.price_settings import BankablePriceSettings
from h2map.analyses.potential.financing import DEFAULT_FINANCING, Financing, describe_financing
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
    financing: Financing = DEFAULT_FINANCING,
) -> Page:
    """The LCOH and the bankable price of `finance/hydrogen.csv`, on one scale."""
    measure = measures(settings, results)["lcoh"]
    titles = {"lcoh_usd_per_kg": "Levelised cost", "bankable_price_usd_per_kg": "Bankable price"}
    panels = [Panel(basemap, measure.values(table, key), title) for key, title in titles.items()]
    title = "Cost and bankable price of green hydrogen"
    subtitle = "The bankable price is the lowest that pays lenders and owners in 90% of the draws"
    caption = price_caption(title, subtitle, results, terms, settings, financing)
    key = Key(measure.scale(pd.concat([panel.values for panel in panels])), measure.unit)
    return map_page(panels, key, caption, settings.width_in)


def support_map(
    results: Results,
    table: pd.DataFrame,
    basemap: Basemap,
    terms: BankablePriceSettings,
    settings: MapSettings,
    financing: Financing = DEFAULT_FINANCING,
) -> Page:
    """The bankable price less the target price."""
    measure = measures(settings, results)["lcoh"]
    values = measure.values(table, "support_usd_per_kg")
    target = f"{terms.target_price * measure.factor:,.2f} {settings.currency}/{settings.unit}"
    title = f"Support that green hydrogen needs to sell at {target}"
    subtitle = "The gap to the bankable price, paid over the plant's whole life"
    caption = price_caption(title, subtitle, results, terms, settings, financing)
    key = Key(make_scale(values, measure.colours), measure.unit)
    return map_page([Panel(basemap, values)], key, caption, settings.width_in)


def describe_terms(
    settings: BankablePriceSettings, financing: Financing, countries: Iterable[str]
) -> str:
    """The terms of the financing, for the line of sources."""
    terms = describe_financing({settings.terms(financing, country) for country in set(countries)})
    money = "Costs, prices and the WACC are real"
    if settings.indexation != 1:
        money = (
            "Costs and the WACC are real; the price is nominal, that of year 0, and follows "
            f"{100 * settings.indexation:g}% of inflation"
        )
    return f"{money}. Finance: P90 of {settings.draws:,} draws, {terms}."


def price_caption(
    title: str,
    subtitle: str,
    results: Results,
    terms: BankablePriceSettings,
    settings: MapSettings,
    financing: Financing,
    shapes: bool = True,
) -> Caption:
    """A caption that names the terms of the financing."""
    said = describe_terms(terms, financing, results.table["country"])
    said += f" {sources(settings, results, shapes=shapes)}"
    return Caption(title, settings.subtitle or subtitle, said, results.synthetic)
