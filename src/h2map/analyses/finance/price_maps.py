"""The maps of the bankable price of the product, and of the support that it needs."""

import math
from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from h2map.analyses.finance.price_settings import BankablePriceSettings
from h2map.analyses.potential.financing import DEFAULT_FINANCING, Financing, describe_financing
from h2map.config.maps import MapSettings
from h2map.figures.basemap import Basemap
from h2map.figures.choropleth import Panel, map_page
from h2map.figures.key import Key
from h2map.figures.measures import measures, sources
from h2map.figures.page import Caption, Page
from h2map.figures.scale import make_scale
from h2map.figures.words import number_format
from h2map.results.store import Results


def price_map(
    results: Results,
    table: pd.DataFrame,
    basemap: Basemap,
    terms: BankablePriceSettings,
    settings: MapSettings,
    financing: Financing = DEFAULT_FINANCING,
) -> Page:
    """The cost and the bankable price of `finance/hydrogen.csv`, on one scale."""
    measure = measures(settings, results)["lcoh"]
    made = results.made
    titles = {made.cost_column: "Levelised cost", made.column("bankable_price"): "Bankable price"}
    panels = [
        Panel(basemap, measure.values(table, key), title, results.limited)
        for key, title in titles.items()
    ]
    title = f"Cost and bankable price of green {made.words}"
    subtitle = "The bankable price is the lowest that pays lenders and owners in 90% of the draws"
    caption = price_caption(title, subtitle, results, terms, settings, financing)
    key = Key(measure.scale(pd.concat([panel.values for panel in panels])), measure.unit)
    return map_page(panels, key, caption, settings)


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
    made = results.made
    values = measure.values(table, made.column("support"))
    target = terms.target(made) * measure.factor
    shown = ",.2f" if made.is_gas else number_format(target)
    title = f"Support that green {made.words} needs"
    key = Key(make_scale(values, measure.colours), measure.unit)
    if math.isnan(target):
        subtitle = f"Set a target price under finance.hydrogen.target_usd_per_t.{made.name}"
        key = replace(key, missing="No target price")
    else:
        title += f" to sell at {target:{shown}} {measure.unit.partition(' of ')[0]}"
        subtitle = "The gap to the bankable price, paid over the plant's whole life"
    caption = price_caption(title, subtitle, results, terms, settings, financing)
    panel = Panel(basemap, values, limited=results.limited)
    return map_page([panel], key, caption, settings)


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
