"""The finance of a scenario's power plants, from its stored sites to its tables."""

import difflib
from dataclasses import dataclass, field
from typing import Self

import pandas as pd

from h2map.config.finance import FinanceSettings
from h2map.config.schema import Config
from h2map.economics.costs import KW_PER_MW
from h2map.errors import InputError
from h2map.files import safe_name
from h2map.finance import summaries
from h2map.finance.bankability import bankability
from h2map.finance.cashflow import Project
from h2map.finance.plants import NUMBERS, central, describe_plants, drawn_inputs, financed_project
from h2map.finance.site_economics import site_economics, site_risks
from h2map.finance.tariffs import describe_tariffs, regional_tariffs
from h2map.finance.variability import LEAST_YEARS_FOR_P90, whole_years
from h2map.potential.sites import NO_DATA, OK
from h2map.profiles.cells import CellStore
from h2map.results.assumptions import Assumptions

_NAMES = ["site", "region", "name", "country", "technology"]
_PLACE = ["cell", "lon", "lat", "status", "area_km2", "capacity_mw", "generation_mwh"]
_PER_KW = ("output", "capex", "opex", "line", "substations", "road")


@dataclass(frozen=True)
class PowerPlants:
    """The sites that count or lack weather, the plants of the former, and notes on the inputs."""

    sites: pd.DataFrame
    plants: pd.DataFrame
    settings: FinanceSettings
    notes: dict[str, str]
    #: By group, also of those whose sites were all dropped.
    demands_twh: dict[str, float] = field(default_factory=dict)

    @classmethod
    def build(
        cls, sites: pd.DataFrame, regions: pd.DataFrame, store: CellStore, config: Config
    ) -> Self:
        """From the rows of `potential/sites.csv`, and all regions with `name` and `country`."""
        settings, assumptions = config.finance, Assumptions.read(config)
        tariffs = regional_tariffs(settings.tariffs, regions)
        plants = describe_plants(sites, store, tariffs, assumptions, config.potential, settings)
        groups = tariffs.loc[sites["region"].unique()].dropna(subset="demand_twh")
        demands_twh = dict(zip(groups["group"], groups["demand_twh"], strict=True))
        kept = sites["status"].isin([OK, NO_DATA]) & sites["technology"].isin(settings.technologies)
        sites = sites.loc[kept, _NAMES + _PLACE].join(tariffs[["group", "demand_twh"]], on="region")
        notes = {
            "Tariffs": describe_tariffs(settings.tariffs),
            "P90 output": _describe_p90(settings, len(whole_years(store.time))),
            "Draws": f"{settings.draws:,}, with seed {settings.seed}",
            "Ranges": _describe_ranges(settings),
        }
        return cls(sites, plants, settings, notes, demands_twh)

    def tables(self, workers: int = 1) -> dict[str, pd.DataFrame]:
        """Every table of the power plants, by the stem of its file."""
        plants, settings = self.plants, self.settings
        figures = site_economics(plants, settings).join(bankability(plants, settings, workers))
        verdicts = dict.fromkeys(figures.select_dtypes(bool), "boolean")
        workbooks = "cashflows/" + self.sites["site"][plants.index].map(safe_name) + ".xlsx"
        sites = self.sites.join(figures.astype(verdicts)).assign(workbook=workbooks)
        return {
            "sites": sites,
            "risk": self.sites[_NAMES].join(site_risks(plants, settings)),
            "potential": summaries.potentials(sites, self.demands_twh),
            "thresholds": summaries.failures(sites),
            "policies": summaries.policies(sites, settings),
            "sensitivity": summaries.sensitivity(plants, settings),
        }

    def central_project(self, wanted: str) -> tuple[pd.Series, Project]:
        """A site, by its id or file name, and one MW of its plant in the central case."""
        sites = self.sites.loc[self.plants.index]
        names = sites["site"].map(safe_name)
        found = sites[names.isin([wanted, safe_name(wanted)])]
        if found.empty:
            near = difflib.get_close_matches(wanted, names, n=1, cutoff=0)[0]
            raise InputError(
                f"No site with a plant is called {wanted}. Did you mean {near}? "
                "The column `workbook` of finance/sites.csv has the names."
            )
        plant = self.plants.loc[found.index[0], NUMBERS].to_dict()
        inputs = drawn_inputs(plant, central(self.settings), self.settings)
        inputs |= {name: KW_PER_MW * inputs[name] for name in _PER_KW}
        return found.iloc[0], financed_project(inputs, self.settings)


def _describe_p90(settings: FinanceSettings, years: int) -> str:
    if years >= LEAST_YEARS_FOR_P90:
        return f"from {years} years of weather"
    spreads = (
        f"{100 * getattr(settings, name).yearly_spread:g}%" for name in settings.technologies
    )
    return f"from an assumed spread between years of {' and '.join(dict.fromkeys(spreads))}"


def _describe_ranges(settings: FinanceSettings) -> str:
    return ", ".join(
        f"{name.replace('_', ' ')} {'×' * bool(given.factor)}"
        + "–".join(f"{point:g}" for point in given.points)
        + " WACC" * bool(given.factor and name.endswith("_rate"))
        for name, given in settings.ranges.chosen.items()
        if given.factor != (1, 1)
    )
