"""Charts of the PV and wind projects' finance: policies, sensitivity, and profit against risk."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from h2map.analyses.finance.captions import Captions
from h2map.figures.page import INK, MUTED, Page, shorten, text_width_in
from h2map.figures.words import (
    HIGHER_COLOUR,
    LOWER_COLOUR,
    TECHNOLOGY_TITLES,
    number_format,
)
from h2map.parts.catalogue import listed

_PALE = "#9cc7e4"
_ROW_IN, _GAP_IN, _HEAD_IN, _FOOT_IN = 0.22, 0.25, 0.46, 0.4
_INPUTS = {
    "capex": "CAPEX",
    "opex": "OPEX",
    "line": "Cost of the line",
    "road": "Cost of the road",
    "project_mw": "Size of the project",
    "debt_rate": "Interest",
    "equity_rate": "Cost of equity",
    "sizing_dscr": "Sizing DSCR",
}
_COST_LINES = {
    "npv_costs_down_50_usd_per_kw": (LOWER_COLOUR, ":", "Costs −50%"),
    "npv_costs_down_25_usd_per_kw": (LOWER_COLOUR, "--", "−25%"),
    "npv_costs_up_25_usd_per_kw": ("#d55e00", "--", "+25%"),
    "npv_costs_up_50_usd_per_kw": ("#d55e00", ":", "+50%"),
}


def policy_chart(captions: Captions, table: pd.DataFrame) -> Page:
    """The bankable potential under each policy, and the part of it that demand can take."""
    labels = [shorten(name, 2.0, 7.5) for name in table["policy"].unique()]
    subtitle = "The output of the sites that meet every threshold at P90"
    if table["technology"].nunique() > 1:
        subtitle += ". PV and wind share land, so do not add them"
    capped = table["bankable_capped_twh"].notna().all()
    page, panels = _bar_page(
        captions,
        table,
        labels,
        ("Bankable potential under each policy", subtitle),
        "A feed-in tariff raises only those below it.",
        "Draws",
        "Ranges",
        "P90 output",
    )
    for axes, own in panels:
        plain, within = own["bankable_twh"], own["bankable_capped_twh"]
        bars = axes.barh(range(len(own)), plain, 0.68, color=_PALE)
        texts = [_amount(value) for value in plain]
        if capped:
            axes.barh(range(len(own)), within, 0.68, color=LOWER_COLOUR)
            texts = [f"{text} ({_amount(v)})" for text, v in zip(texts, within, strict=True)]
        axes.bar_label(bars, texts, padding=2.5, size=6.5)
        axes.set(xlim=(0, (1.5 if capped else 1.25) * (plain.max() or 1)), xlabel="TWh a year")
    shown = {"Bankable": _PALE} | ({"(Capped by demand)": LOWER_COLOUR} if capped else {})
    page.legend([Patch(facecolor=colour) for colour in shown.values()], list(shown))
    return page


def sensitivity_chart(captions: Captions, table: pd.DataFrame) -> Page:
    """The median change in the NPV for each input that has an effect."""
    npv = captions.maps.per_usd * table["median_npv_usd_per_kw"]
    base = npv[table["change"] == 0].set_axis(table["technology"].unique())
    table = table.assign(moved=captions.maps.per_usd * table["median_npv_change_usd_per_kw"])
    table = table[table["change"] != 0]
    reach = table["moved"].abs().groupby(table["input"]).max().sort_values(ascending=False)
    names, unit = list(reach.index[reach > 0]), f"{captions.maps.currency}/kW"
    page, panels = _bar_page(
        captions,
        table,
        [_INPUTS.get(name, name.replace("_", " ").capitalize()) for name in names],
        ("What moves the NPV of the equity", "The median over the sites, in the central case"),
        "The central case has the median of each range. Availability stops at 100%.",
        "Ranges",
        "P90 output",
    )
    for axes, own in panels:
        bars = own.pivot_table("moved", "input", "change").loc[names]
        for change, colour in zip(bars, (LOWER_COLOUR, HIGHER_COLOUR), strict=True):
            axes.barh(range(len(names)), bars[change], 0.68, color=colour)
        axes.axvline(0, color=INK, linewidth=0.7)
        start = _amount(base[own["technology"].iloc[0]])
        axes.set_xlabel(f"Change, {unit} (median NPV: {start})")
    percent = f"{100 * table['change'].max():g}%"
    handles = [Patch(facecolor=LOWER_COLOUR), Patch(facecolor=HIGHER_COLOUR)]
    page.legend(handles, [f"Input {percent} lower", f"Input {percent} higher"])
    return page


def risk_chart(captions: Captions, table: pd.DataFrame) -> Page:
    """Each plot's NPV against its risk, the efficient frontier, and that at other costs."""
    if table["yearly_risk_usd_per_kw"].notna().any():
        periods, remarks = ["monthly", "yearly"], []
    else:
        periods, remarks = ["monthly"], ["A spread between years needs two years of weather."]
    caption = captions.caption(
        "Profit against risk",
        "Risk is the tariff times the standard deviation of output",
        "The NPV is at the WACC, with a real tariff and no debt or tax. The dashed and dotted "
        "lines show the efficient sites with all their costs changed.",
        *remarks,
    )
    left_in, height_in, groups = 0.68, 2.1, list(table.groupby("technology"))
    row_in = height_in + 0.66
    page = Page(caption, captions.maps.width_in, 0.2 + len(periods) * row_in)
    column_in, unit = page.inner_in / len(groups), f"{captions.maps.currency}/kW"
    for row, period in enumerate(periods):
        for column, (technology, own) in enumerate(groups):
            left, top = column * column_in + left_in, _HEAD_IN + row * row_in
            axes = page.axes(left, top, column_in - left_in - 0.1, height_in)
            _draw_risks(axes, own, period, captions.maps.per_usd, listed(str(technology)).colour)
            _title(axes, str(technology))
            axes.set_xlabel(f"Risk between {period.removesuffix('ly')}s, {unit}")
            axes.set_ylabel(f"NPV, {unit}")
    lines = [(INK, "-", "Efficient frontier"), *_COST_LINES.values()]
    handles = [Line2D([], [], color=colour, ls=style, lw=1) for colour, style, _ in lines]
    page.legend(handles, [label for *_, label in lines])
    return page


def _draw_risks(axes: Axes, plots: pd.DataFrame, period: str, rate: float, colour: str) -> None:
    column = f"{period}_risk_usd_per_kw"
    if plots[column].isna().all():
        text = "The weather does not cover all twelve months"
        axes.text(0.5, 0.5, text, ha="center", color=MUTED, transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return
    x, y = rate * plots[column], rate * plots["npv_usd_per_kw"]
    axes.scatter(x, y, 5, colour, alpha=0.5, linewidths=0, rasterized=len(plots) > 1000)
    front = plots[plots[f"{period}_efficient"].fillna(False)].sort_values(column)
    axes.plot(x[front.index], y[front.index], color=INK, lw=1, marker="o", ms=2)
    for name, (line_colour, style, _) in _COST_LINES.items():
        mark = "_" if x[front.index].nunique() == 1 else ""
        axes.plot(x[front.index], rate * front[name], style + mark, color=line_colour, lw=0.8)
    axes.axhline(0, color=MUTED, linewidth=0.6)
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:,.10g}".replace("-", "−"))
    axes.grid(True)


def _bar_page(
    captions: Captions, table: pd.DataFrame, labels: list[str], head: tuple[str, str], *more: str
) -> tuple[Page, list[tuple[Axes, pd.DataFrame]]]:
    """A page with a panel of labelled rows for each technology, and that technology's rows."""
    left_in = max(text_width_in(label, 7.5) for label in labels) + 0.12
    height_in, groups = _ROW_IN * (len(labels) + 0.4), list(table.groupby("technology"))
    body_in = _HEAD_IN + height_in + _FOOT_IN
    page = Page(captions.caption(*head, *more), captions.maps.width_in, body_in)
    column_in = (page.inner_in - left_in + _GAP_IN - 0.1) / len(groups)
    panels = []
    for column, (technology, own) in enumerate(groups):
        axes = page.axes(left_in + column * column_in, _HEAD_IN, column_in - _GAP_IN, height_in)
        axes.set_yticks(range(len(labels)), [""] * len(labels) if column else labels)
        axes.set_ylim(len(labels) - 0.3, -0.7)
        axes.tick_params(axis="y", length=0)
        axes.spines["left"].set_visible(False)
        axes.locator_params(axis="x", nbins=4)
        axes.xaxis.set_major_formatter(lambda value, _: f"{value:,.10g}".replace("-", "−"))
        axes.xaxis.grid(True)
        _title(axes, str(technology))
        panels.append((axes, own))
    return page, panels


def _title(axes: Axes, technology: str) -> None:
    axes.set_title(TECHNOLOGY_TITLES[technology], loc="left", size=7.5, weight="bold", pad=3)


def _amount(value: float) -> str:
    return f"{value:{number_format(value)}}".replace("-", "−") if value else "0"
