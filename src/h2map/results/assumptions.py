"""Everything but the weather that a plant depends on, read once and applied to any site."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self

from h2map.config.economics import CostSettings
from h2map.config.schema import Config
from h2map.config.solver import SolverSettings
from h2map.economics.costs import OVERRIDE, SPECS, CostTable, Key, read_costs
from h2map.economics.demand import Demand, read_demand
from h2map.economics.wacc import WaccTable, read_wacc
from h2map.economics.wacc_rows import TECHNOLOGIES
from h2map.errors import InputError
from h2map.files import WORKFLOW, digest
from h2map.plant.checks import beyond_cuts
from h2map.plant.problem import Problem, Technology, UnitCosts
from h2map.profiles.series import Site
from h2map.tables.countries import ALL
from h2map.tables.text import listing

SHIPPED_COSTS = "for 2030 in 2023 USD, after Agora Industry and Agora Energiewende (2024)"


@dataclass(frozen=True)
class Assumptions:
    """The costs, discount rates, demand and power densities of one scenario."""

    costs: CostTable
    wacc: WaccTable
    demand: Demand
    pv_mw_per_km2: float
    wind_mw_per_km2: float
    solver: SolverSettings

    @classmethod
    def read(cls, config: Config) -> Self:
        """Read and check the tables that `config` names."""
        return cls(
            read_costs(config.costs),
            read_wacc(config.wacc),
            read_demand(config.demand),
            config.pv.density_mw_per_km2,
            config.wind.density_mw_per_km2,
            config.solver,
        )

    @property
    def cost_label(self) -> str:
        """The source of the costs, and the overrides, in a few words."""
        path = self.costs.path
        shipped = digest(path) == digest(WORKFLOW / CostSettings().table)
        changes = [
            _override(key, country, value)
            for key, entries in self.costs.entries.items()
            for country, (value, source) in entries.items()
            if source == OVERRIDE
        ]
        label = SHIPPED_COSTS if shipped else path.name
        return f"{label}, but {listing(changes)}" if changes else label

    def solver_needs(self, country: str) -> tuple[Technology, UnitCosts, str | None]:
        """What decides whether `cuts` can size the plants of a country."""
        costs = self.costs.for_country(country)
        any_rates = costs.unit_costs(dict.fromkeys(TECHNOLOGIES, 0.0))
        return costs.technology(), any_rates, self.solver.customise

    def uses_lp(self, countries: Iterable[str]) -> bool:
        """Whether any of the countries' plants takes the slow solver."""
        return self.solver.method == "lp" or any(
            beyond_cuts(*self.solver_needs(country)) for country in set(countries)
        )

    def require(self, countries: Iterable[str], regions: Mapping[str, str] | None = None) -> None:
        """Stop unless the countries, and the regions given with theirs, have costs and a WACC."""
        codes = sorted(set(countries))
        self.wacc.require(codes, regions)
        for code in codes:
            self.costs.for_country(code)

    def problem(self, site: Site) -> Problem:
        """The sizing problem of a site."""
        if site.profile is None:
            raise InputError(f"{site.region} has no profile: {site.reason}")
        costs = self.costs.for_country(site.country)
        return Problem(
            pv=site.profile.pv,
            wind=site.profile.wind,
            demand_mw=self.demand.hourly_mw(site.profile.time, costs.kwh_per_kg),
            costs=costs.unit_costs(self.wacc.rates(site.country, site.region)),
            technology=costs.technology(),
            pv_max_mw=self.pv_mw_per_km2 * site.pv_area_km2,
            wind_max_mw=self.wind_mw_per_km2 * site.wind_area_km2,
            time=site.profile.time.to_numpy(),
            region=site.region,
            country=site.country,
        )


def _override(key: Key, country: str, value: float) -> str:
    unit = SPECS[key][0].removeprefix("fraction")
    words = [*key, f"{value:g}", unit, "" if country == ALL else f"in {country}"]
    return " ".join(filter(None, words)).replace("_", " ")
