"""What can be mapped, in the user's units, and the words that go with it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from h2map.config.maps import MapSettings, MeasureName
from h2map.figures.scale import Scale, even_breaks, make_scale
from h2map.figures.words import MADE_WITH
from h2map.results.columns import is_generator, parts_in
from h2map.results.store import Results
from h2map.tables.text import with_and

_MIX_BREAKS = [0.0, 1, 20, 40, 60, 80, 100]


@dataclass(frozen=True)
class Measure:
    """A column of results, the factor that turns it into `unit`, and how it is shown."""

    column: str
    factor: float
    unit: str
    title: str
    subtitle: str
    colours: str
    limits: tuple[float, ...] | None

    def values(self, table: pd.DataFrame, column: str | None = None) -> pd.Series:
        """The measure, or another column of its unit, by region."""
        table = table.set_index("region")
        if self.column == "wind_share":
            names = [part.name for part in parts_in(table.columns) if is_generator(part)]
            # A generator that is not built gives nothing, even if its hours are not known.
            output = {
                name: table[f"{name}_mw"] * table[f"{name}_flh"].mask(table[f"{name}_mw"] == 0, 0)
                for name in names
            }
            return self.factor * output["wind"] / sum(output.values())
        return self.factor * table[column or self.column]

    def scale(self, values: ArrayLike) -> Scale:
        """Classes for `values`, within the user's limits if there are any."""
        breaks = list(self.limits or ())
        if len(breaks) == 2:
            low, high = breaks
            inner = even_breaks(low, high)
            gap = 0.3 * (inner[1] - inner[0])
            breaks = [low, *(b for b in inner if low + gap < b < high - gap), high]
        if not breaks and self.column == "wind_share":
            breaks = _MIX_BREAKS
        return make_scale(values, self.colours, breaks)


def measures(settings: MapSettings, results: Results) -> dict[MeasureName, Measure]:
    """Every measure, as the settings want it shown."""
    money, rate = settings.currency, settings.per_usd
    made = results.made
    per_unit, unit = 1.0, f"{money}/{made.mass}"
    if settings.unit == "MWh" and made.is_fuel:
        per_unit, unit = 1 / made.mwh_per_mass, f"{money}/MWh of {made.words} (LHV)"
    supply = with_and([part.in_sentence for part in results.parts if part.supplies_power])
    others = with_and(
        [p.in_sentence for p in results.parts if is_generator(p) and p.name != "wind"]
    )
    cheap_first = settings.colours
    low_first = cheap_first[:-2] if cheap_first.endswith("_r") else f"{cheap_first}_r"
    rows: dict[MeasureName, tuple[str, float, str, str, str, str]] = {
        "lcoh": (
            made.cost_column,
            rate * per_unit,
            unit,
            f"Levelised cost of green {made.words}",
            f"From the least-cost {results.kind_of_plant} in each region",
            cheap_first,
        ),
        "lcoe": (
            "lcoe_usd_per_mwh",
            rate,
            f"{money}/MWh",
            "Levelised cost of electricity",
            f"Of the plant's {supply}, per MWh available before curtailment",
            cheap_first,
        ),
        "electricity_cost": (
            "electricity_cost_usd_per_mwh",
            rate,
            f"{money}/MWh",
            "Cost of the electricity used",
            f"Of the plant's {supply}, per MWh used after curtailment",
            cheap_first,
        ),
        "pv_flh": (
            "pv_flh",
            1,
            "Hours a year",
            "Full-load hours of solar PV",
            "Yearly output per unit of capacity, before curtailment",
            low_first,
        ),
        "wind_flh": (
            "wind_flh",
            1,
            "Hours a year",
            "Full-load hours of onshore wind",
            "Yearly output per unit of capacity, before curtailment",
            low_first,
        ),
        "mix": (
            "wind_share",
            100,
            "% from wind",
            "Mix of wind and solar",
            f"Wind's share of the least-cost plant's own generation; the rest is {others}",
            "cividis_r",
        ),
    }
    return {
        name: Measure(
            column,
            factor,
            unit,
            settings.title.get(name, title),
            settings.subtitle or subtitle,
            colours,
            settings.limits.get(name),
        )
        for name, (column, factor, unit, title, subtitle, colours) in rows.items()
    }


def for_other_product(settings: MapSettings) -> MapSettings:
    """The settings without the title and the limits that were given for one product's cost."""
    title = {name: text for name, text in settings.title.items() if name != "lcoh"}
    limits = {name: ends for name, ends in settings.limits.items() if name != "lcoh"}
    return settings.model_copy(update={"title": title, "limits": limits})


def comparable(first: Results, second: Results) -> bool:
    """Whether two costs can share a scale: they are of one product, or both of fuels."""
    return first.product == second.product or (first.made.is_fuel and second.made.is_fuel)


def side_by_side(settings: MapSettings, scenarios: Sequence[Results]) -> list[Measure]:
    """The costs of `comparable` scenarios in one unit: per MWh, if their products differ."""
    if len({results.product for results in scenarios}) == 1:
        return [measures(settings, results)["lcoh"] for results in scenarios]
    by_energy = for_other_product(settings).model_copy(update={"unit": "MWh"})
    return [
        replace(
            measures(by_energy, results)["lcoh"],
            title="Levelised cost of green fuels",
            unit=f"{settings.currency}/MWh of fuel (LHV)",
            limits=settings.limits.get("lcoh") if settings.unit == "MWh" else None,
        )
        for results in scenarios
    ]


def sources(
    settings: MapSettings, *scenarios: Results, shapes: bool = True, demand: bool = True
) -> str:
    """The line of sources and assumptions. Those that differ between scenarios are left out."""
    parts = ["Weather: " + "; ".join(dict.fromkeys(results.weather for results in scenarios))]
    if shapes:
        parts.append("Boundaries: " + "; ".join(dict.fromkeys(r.boundaries for r in scenarios)))
    assumed = [{r.wacc for r in scenarios}, {f"Costs: {r.costs}" for r in scenarios}]
    if demand:
        assumed.append({f"Demand: {r.demand}" for r in scenarios})
    for texts in assumed:
        parts.append(texts.pop() if len(texts) == 1 else "Other assumptions: see each scenario")
    if settings.credit:
        parts.append(settings.credit.removesuffix("."))
    if settings.currency != "USD":
        rate = np.format_float_positional(settings.per_usd, trim="-")
        parts.append(f"1 USD = {rate} {settings.currency}")
    return ". ".join([*dict.fromkeys(parts), MADE_WITH])
