"""Everything but the weather that a plant depends on, read once and applied to any site."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from h2map.config.schema import Config
from h2map.config.solver import SolverSettings
from h2map.economics.cost_table import OVERRIDE, CostTable, read_costs
from h2map.economics.costs import rows_of
from h2map.economics.demand import Demand, read_demand
from h2map.economics.generators import FurtherGenerator, read_generators
from h2map.economics.grid import PowerGrid, read_grid
from h2map.economics.wacc import WaccTable, read_wacc
from h2map.errors import InputError
from h2map.parts.components import Hourly
from h2map.parts.part import Conditions
from h2map.plant.problem import Problem
from h2map.plant.solve import choose_method
from h2map.profiles.series import Site
from h2map.results.land import LandRule
from h2map.results.plan import Plan
from h2map.results.product import Product
from h2map.tables.countries import ALL
from h2map.tables.text import listing

PRODUCT_SOURCES = {
    "ammonia": "the Danish Energy Agency",
    "methanol": "the Danish Energy Agency",
    "liquid_hydrogen": "PyPSA technology-data",
}


@dataclass(frozen=True)
class Assumptions:
    """The parts, costs, discount rates, demand and rule for land of one scenario."""

    costs: CostTable
    wacc: WaccTable
    demand: Demand
    generators: tuple[FurtherGenerator, ...]
    grid: PowerGrid | None
    land: LandRule
    solver: SolverSettings

    @classmethod
    def read(cls, config: Config) -> Self:
        """Read and check the tables that `config` names."""
        costs = read_costs(config.costs, config.layout)
        return cls(
            costs,
            read_wacc(config.wacc, costs.parts),
            read_demand(config.demand),
            read_generators(config.generators),
            read_grid(config.grid),
            LandRule.read(config),
            config.solver,
        )

    @property
    def made(self) -> Product:
        """What the plants make."""
        return Product(self.costs.layout.product)

    def demand_label(self, country: str) -> str:
        """The demand in a few words. For a product, they give its tonnes and its hydrogen."""
        if self.made.is_gas:
            return self.demand.label
        costs = self.costs.for_country(country)
        return self.demand.describe(self.made.words, costs.kwh_per_kg * costs.hydrogen_per_product)

    @property
    def cost_label(self) -> str:
        """The source of the costs, and the overrides, in a few words."""
        changes = []
        for key, row in rows_of(self.costs.parts).items():
            for country, (value, source) in self.costs.entries.get(key, {}).items():
                if source == OVERRIDE:
                    unit = row.unit.removeprefix("fraction")
                    words = [*key, f"{value:g}", unit, "" if country == ALL else f"in {country}"]
                    changes.append(" ".join(filter(None, words)).replace("_", " "))
        label = self.costs.label
        if self.costs.has_shipped_product:
            label += f"; {self.made.words} plant after {PRODUCT_SOURCES[self.made.name]}"
        if changes:
            label += f", but {listing(changes)}"
        return f"{label}; {self.grid.label}" if self.grid else label

    def notes(self, regions: Mapping[str, str]) -> list[str]:
        """What the user should know of how the inputs were read for these regions."""
        notes = [*self.wacc.notes, *self.costs.notes]
        for generator in self.generators:
            notes += generator.notes(regions)
        return [*notes, *self._product_notes()]

    def methods(self, countries: Iterable[str]) -> set[str]:
        """The methods that size these countries' plants. One that cannot is an InputError."""
        methods = set()
        for country in set(countries):
            # Which method serves depends on the plant's shape, and not on the weather.
            costs = self.costs.for_country(country)
            names = ("pv", "wind", *costs.layout.generators)
            any_site = Conditions(
                np.ones(2), dict.fromkeys(names, 1.0), dict.fromkeys(names, math.inf), 1.0
            )
            plan = Plan(costs, {part.name: 0.0 for part in costs.parts}, any_site)
            methods.add(choose_method(plan.problem, self.solver.method, self.solver.customise))
        return methods

    def require(self, countries: Iterable[str], regions: Mapping[str, str] | None = None) -> None:
        """Stop unless the countries, and the regions given with theirs, have all that is needed."""
        codes = sorted(set(countries))
        self.wacc.require(codes, regions)
        for code in codes:
            self.costs.for_country(code)
            if self.grid:
                self.grid.require(code)
        for generator in self.generators if regions else ():
            generator.require(regions or {})
        self.methods(codes)

    def plan(self, site: Site) -> Plan:
        """The plant of a site, before it is sized."""
        profile = site.profile
        if profile is None:
            raise InputError(f"{site.region} has no profile: {site.reason}")
        costs = self.costs.for_country(site.country)
        kwh_per_kg_demanded = costs.kwh_per_kg * costs.hydrogen_per_product
        output: dict[str, Hourly] = {
            "pv": np.asarray(profile.pv, dtype=float),
            "wind": np.asarray(profile.wind, dtype=float),
        }
        max_mw = self.land.max_mw(site)
        absent = list(profile.absent)
        for generator in self.generators:
            if isinstance(generator.profile, str) and generator.profile not in profile.further:
                absent.append(generator.name)
            output[generator.name] = generator.output(site)
            max_mw[generator.name] = generator.max_mw(site.region, site.country)
        demand_mw = self.demand.hourly_mw(profile.time, kwh_per_kg_demanded)
        conditions = Conditions(demand_mw, output, max_mw)
        conditions = self._with_grid(conditions, site.country, profile.time, costs.kwh_per_kg)
        rates = self.wacc.rates(site.country, site.region)
        time = profile.time.to_numpy()
        return Plan(costs, rates, conditions, time, site.region, site.country, tuple(absent))

    def problem(self, site: Site) -> Problem:
        """The sizing problem of a site."""
        return self.plan(site).problem

    def _with_grid(
        self, conditions: Conditions, country: str, time: pd.DatetimeIndex, kwh_per_kg: float
    ) -> Conditions:
        if self.grid is None:
            return conditions
        hydrogen_kg = float(conditions.demand_mw.sum()) * 1000 / kwh_per_kg
        return replace(
            conditions,
            grid_usd_per_mwh=self.grid.usd_per_mwh(country, time),
            grid_kg_co2_per_mwh=self.grid.kg_co2_per_mwh(country),
            grid_max_mwh=self.grid.max_mwh(country, hydrogen_kg),
        )

    def _product_notes(self) -> list[str]:
        if self.made.is_gas:
            return []
        words = self.made.words
        notes = [
            f"The cost of {words} is cost_usd_per_t. The columns in USD/kg, such as "
            f"lcoh_usd_per_kg, hold all costs, those of the {words} plant included, per kg of the "
            "hydrogen that goes into it. They are not the cost of hydrogen."
        ]
        if self.costs.has_shipped_product:
            notes.append(
                f"The shipped costs of the {words} plant are those of plants that make hundreds "
                "of tonnes a day, scaled linearly. A small plant costs more per tonne."
            )
        if self.made.name == "methanol":
            notes.append(
                "The CO2 for methanol is bought, in any amount and in every region. Its cost is "
                "costs.methanol.variable_cost, in USD per tonne of methanol."
            )
        return notes
