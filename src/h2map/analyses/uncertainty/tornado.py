"""The tornado chart of `sensitivity.csv`."""

import pandas as pd

from h2map.analyses.uncertainty.settings import SensitivitySettings
from h2map.config.maps import MapSettings
from h2map.errors import H2mapError
from h2map.figures.measures import measures, sources
from h2map.figures.page import INK, MUTED, Caption, Page, text_width_in
from h2map.figures.words import HIGHER_COLOUR, LOWER_COLOUR, number_format, parameter_label
from h2map.results.store import Results

_ROW_IN = 0.21
_ASIDE: dict = {"va": "center", "size": 6.5, "color": MUTED}


def tornado_chart(
    results: Results, table: pd.DataFrame, chosen: SensitivitySettings, settings: MapSettings
) -> Page:
    """The change in cost for each parameter, in one region or as the mean of all."""
    made = results.made
    if chosen.region:
        table = table[table["region"] == results.row(chosen.region)["region"]]
    # Only regions with a plant in every case, so that all bars average the same ones.
    table = table[table.groupby("region")[made.cost("change")].transform(_complete)]
    if table.empty:
        raise H2mapError("No region has a plant in every case to chart. See sensitivity.csv.")
    measure = measures(settings, results)["lcoh"]
    base = measure.factor * table[f"base_{made.cost_column}"].mean()
    bars = measure.factor * table.pivot_table(made.cost("change"), "parameter", "change")
    bars = bars.loc[bars.abs().sum(axis=1).sort_values(kind="stable").index]
    count = table["region"].nunique()
    where = table["name"].iloc[0] if count == 1 else f"Mean of {count} regions"
    caption = Caption(
        f"What moves the cost of green {made.words}",
        f"{where}: {base:{number_format(base)}} {measure.unit}. Each input is moved alone, and "
        "the plant is sized again",
        sources(settings, results, shapes=False),
        results.synthetic,
    )
    labels = [parameter_label(name) for name in bars.index]
    left_in = max(text_width_in(label, 7.5) for label in labels) + 0.12
    height_in = _ROW_IN * (len(bars) + 0.4)
    page = Page(caption, settings.width_in, height_in + 0.62)
    axes = page.axes(left_in, 0.24, page.inner_in - left_in - 0.05, height_in)

    reach = float(bars.abs().max(axis=None)) or 1.0
    colours = {"lower": LOWER_COLOUR, "higher": HIGHER_COLOUR}
    for change, (word, colour) in zip(bars, colours.items(), strict=True):
        drawn = axes.barh(labels, bars[change], 0.68, color=colour)
        drawn.set_label(f"Input {abs(change) * 100:g}% {word}")
        texts = [_signed(value, reach) for value in bars[change]]
        axes.bar_label(drawn, texts, padding=2.5, size=6.5)
    for row, (_, pair) in enumerate(bars.iterrows()):
        if not any(_signed(value, reach) for value in pair):
            text = "no effect" if not pair.any() else "next to no effect"
            axes.annotate(text, (0, row), (4, 0), textcoords="offset points", **_ASIDE)
    axes.axvline(0, color=INK, linewidth=0.7)
    axes.set(xlim=(-1.25 * reach, 1.25 * reach), ylim=(-0.7, len(bars) - 0.3))
    axes.set_xlabel(f"Change, {measure.unit}")
    axes.xaxis.grid(True)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, borderaxespad=0.2)
    return page


def _complete(changes: pd.Series) -> bool:
    return bool(changes.notna().all())


def _signed(value: float, reach: float) -> str:
    """A bar's label, or none if it would round to zero."""
    text = f"{value:+{number_format(reach)}}".replace("-", "−")
    return text if text.strip("+−0.,") else ""
