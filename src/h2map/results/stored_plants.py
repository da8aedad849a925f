"""A plant as a short list of numbers that can be priced again, and the file of such plants."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from h2map.arrays import Floats
from h2map.economics.cost_table import CostTable
from h2map.economics.costs import Costs
from h2map.files import FORMAT_VERSION, atomic, check_format
from h2map.parts.part import Layout, Part
from h2map.results.land import LIMITED

#: The lowest and the highest WACC that the plants cover.
RATES = (0.01, 0.25)
#: The columns of `regions.csv` that belong to a plant, whatever it costs.
KEPT = ("electrolyser_flh", "curtailment_share", "grid_share", "kg_co2_per_kg", "land_share")
_DIGITS = 8

#: Each sized part's size, each part's running cost in USD a year, the cost of stacks that are paid
#: for by the hour, the MWh a year available and used, `KEPT`, and 1 if land limits the plant.
#: None is a missing figure.
Plant = list[Any]


@dataclass(frozen=True)
class Pricing:
    """One country's costs. `wear_usd_per_mwh` is the running cost that follows CAPEX."""

    costs: Costs
    wear_usd_per_mwh: float

    @cached_property
    def sized(self) -> list[Part]:
        """The parts that have a size, and so a CAPEX and a rate."""
        return [part for part in self.costs.parts if part.size]

    def scaled(self, factors: Mapping[str, float]) -> Costs:
        """The costs, with the CAPEX of some parts multiplied."""
        if not factors:
            return self.costs
        capex = {(name, "capex"): self.costs[name, "capex"] * f for name, f in factors.items()}
        return replace(self.costs, values={**self.costs.values, **capex})

    def plant(
        self, row: Mapping[str, Any], rates: Mapping[str, float], factors: Mapping[str, float]
    ) -> Plant:
        """The plant in a row of `regions.csv` that was sized at these rates and factors."""
        parts, kg = self.costs.parts, 1000 * row["hydrogen_t_per_year"]
        running = {part.name: row[f"{part.name}_usd_per_kg"] * kg for part in parts}
        power_usd = sum(running[part.name] for part in parts if part.supplies_power)
        yearly = self.scaled(factors).yearly_usd(rates)
        for part in self.sized:
            running[part.name] -= row[part.size_column] * yearly[part.name]
        used_mwh = row["electrolyser_mw"] * row["electrolyser_flh"]
        wear_usd = self.wear_usd_per_mwh * used_mwh if used_mwh > 0 else 0.0
        running["electrolyser"] -= wear_usd * factors.get("electrolyser", 1)
        rounding_usd = 1e-9 * abs(row["annual_cost_usd"])
        prices = (row["lcoe_usd_per_mwh"], row["electricity_cost_usd_per_mwh"])
        numbers = [
            *(row[part.size_column] for part in self.sized),
            *(usd if abs(usd) > rounding_usd else 0 for usd in running.values()),
            wear_usd,
            *(power_usd / price if price else math.nan for price in prices),
            *(row[column] for column in KEPT),
            math.nan if row[LIMITED] is None else float(row[LIMITED]),
        ]
        return list(map(_short, numbers))

    def yearly_usd(
        self, plants: Sequence[Plant], rates: Mapping[str, float], factors: Mapping[str, float]
    ) -> Floats:
        """What each of the plants costs a year."""
        prices = [
            *self.scaled(factors).yearly_usd(rates).values(),
            *(1.0 for _ in self.costs.parts),
            factors.get("electrolyser", 1.0),
        ]
        return np.array([plant[: len(prices)] for plant in plants], dtype=float) @ prices


def _short(number: float) -> float | None:
    if not math.isfinite(number):
        return None
    rounded = float(f"{number:.{_DIGITS}g}")
    return int(rounded) if rounded.is_integer() else rounded


@dataclass(frozen=True)
class StoredPlants:
    """A scenario's plants by region, with all that is needed to price them."""

    plants: dict[str, list[Plant]]
    parts: list[str]
    #: By country: rows of technology, parameter and value, and the wear in USD/MWh.
    costs: dict[str, list[tuple[str, str, float]]]
    wear: dict[str, float]
    #: The share by which the cheapest stored plant may miss the optimum if only rates change.
    excess: float
    #: If CAPEX may change too: the range of `factors`, and the `usual` and the `worst` excess.
    capex: dict[str, Any] | None = None
    #: The source of the weather, for a file among the results.
    weather: str = ""

    @classmethod
    def gather(cls, rows: Sequence[Mapping[str, Any]], table: CostTable) -> Self:
        """From a row for each region."""
        solved = [row for row in rows if row["plants"]]
        wear = {row["country"]: row["wear"] for row in solved}
        values = {country: table.for_country(country).values for country in wear}
        return cls(
            {row["region"]: row["plants"] for row in solved},
            [part.name for part in table.parts],
            {code: [(*key, value) for key, value in own.items()] for code, own in values.items()},
            wear,
            max((row["excess"] for row in solved), default=0.0),
        )

    def pricing(self, country: str, parts: Sequence[Part], product: str) -> Pricing:
        """A country's costs, given the parts and the product of the scenario's results."""
        by_name = {part.name: part for part in parts}
        values = {(part, name): value for part, name, value in self.costs[country]}
        own = tuple(by_name[name] for name in self.parts)
        return Pricing(Costs(values, Layout(product=product), own), self.wear[country])

    def write(self, path: str | Path) -> None:
        """Store them as JSON, which the page takes nearly as it is."""
        content = {"format_version": FORMAT_VERSION, **vars(self)}
        with atomic(path) as draft:
            draft.write_text(json.dumps(content, separators=(",", ":")), "utf-8")

    @classmethod
    def read(cls, path: str | Path) -> Self:
        """What `write` stored."""
        content = json.loads(Path(path).read_bytes())
        check_format(content.pop("format_version"), path)
        return cls(**content)
