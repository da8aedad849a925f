"""The chart of how the bankable price of the product builds up from its cost."""

import pandas as pd

from h2map.analyses.finance.price_maps import price_caption
from h2map.analyses.finance.price_settings import BankablePriceSettings
from h2map.analyses.potential.financing import Financing
from h2map.config.maps import MapSettings
from h2map.figures.measures import measures
from h2map.figures.page import MUTED, Page
from h2map.figures.words import HIGHER_COLOUR, LOWER_COLOUR, number_format
from h2map.results.store import Results

_STEPS = {
    "other": "Indexation and other",
    "availability": "Availability",
    "tax": "Tax",
    "debt": "Debt",
    "risk": "Risk",
}
_LEFT_IN, _TOP_IN, _ROW_IN, _FOOT_IN = 1.25, 0.1, 0.3, 0.45


def build_up_chart(
    results: Results,
    table: pd.DataFrame,
    terms: BankablePriceSettings,
    settings: MapSettings,
    financing: Financing,
) -> Page:
    """The steps from the cost to the price, as means over the regions that have a price."""
    made = results.made
    price, other = made.column("bankable_price"), made.column("markup_other")
    steps = {made.column(f"markup_{step}"): label for step, label in _STEPS.items()}
    labels = {made.cost_column: "Levelised cost", **steps, price: "Bankable price"}
    measure, priced = measures(settings, results)["lcoh"], table.dropna(subset=price)
    means = measure.factor * priced[list(labels)].astype(float).mean()
    if abs(means[other]) < 1e-3 * means[price]:
        means = means.drop(other)
    shown = ",.2f" if made.is_gas else number_format(means[price])
    subtitle = "No region has a bankable price"
    if len(priced):
        low, high = priced["price_over_lcoh"].agg(["min", "max"])
        ratios = " to ".join(dict.fromkeys((f"{low:.2f}", f"{high:.2f}")))
        place = "One region" if len(priced) == 1 else f"The mean of {len(priced):,} regions"
        subtitle = f"{place}. The price is {ratios} times the cost"
    title = f"From the cost of green {made.words} to its bankable price"
    caption = price_caption(title, subtitle, results, terms, settings, financing, shapes=False)
    height_in = _ROW_IN * len(means)
    page = Page(caption, settings.width_in, _TOP_IN + height_in + _FOOT_IN)
    axes = page.axes(_LEFT_IN, _TOP_IN, page.inner_in - _LEFT_IN - 0.1, height_in)
    reached = 0.0
    for row, (column, value) in enumerate(means.dropna().items()):
        start, colour, text = 0.0, MUTED, f"{value:{shown}}"
        if column in steps:
            start, text = reached, f"{value:+z{shown}}".replace("-", "−")
            colour = HIGHER_COLOUR if value > 0 else LOWER_COLOUR
        reached = start + value
        axes.barh(row, value, 0.68, left=start, color=colour)
        end = (max(start, reached), row)
        axes.annotate(text, end, (3, 0), textcoords="offset points", va="center", size=7)
    axes.set_yticks(range(len(means)), [labels[column] for column in means.index])
    axes.set(ylim=(len(means) - 0.4, -0.6), xlim=(0, 1.08 * axes.get_xlim()[1]))
    axes.set_xlabel(measure.unit)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.xaxis.grid(True)
    return page
