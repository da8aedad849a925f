"""The finance of a scenario's PV and wind projects, from its stored plots to its tables."""

import difflib
from dataclasses import dataclass, field
from typing import Self

import pandas as pd

from h2map.analyses.finance import summaries
from h2map.analyses.finance.bankability import bankability
from h2map.analyses.finance.cashflow import Project
from h2map.analyses.finance.plot_economics import plot_economics, plot_risks
from h2map.analyses.finance.projects import (
    NUMBERS,
    central,
    describe_projects,
    drawn_inputs,
    financed_project,
)
from h2map.analyses.finance.settings import FinanceConfig, FinanceSettings
from h2map.analyses.finance.tariffs import describe_tariffs, regional_tariffs
from h2map.analyses.finance.variability import LEAST_YEARS_FOR_P90, whole_years
from h2map.analyses.potential.financing import FinancingTerms, describe_financing
from h2map.analyses.potential.plots import NO_DATA, OK
from h2map.economics.costs import KW_PER_MW
from h2map.errors import InputError
from h2map.files import safe_name
from h2map.profiles.cells import CellStore
from h2map.results.assumptions import Assumptions

_NAMES = ["site", "region", "name", "country", "technology"]
_PLACE = ["cell", "lon", "lat", "status", "area_km2", "capacity_mw", "generation_mwh"]
_PER_KW = ("output", "capex", "opex", "line", "substations", "road")


@dataclass(frozen=True)
class PowerProjects:
    """The plots that count or lack weather, the projects of the former, and notes on the inputs."""

    plots: pd.DataFrame
    projects: pd.DataFrame
    settings: FinanceSettings
    notes: dict[str, str]
    #: By group, also of those whose plots were all dropped.
    demands_twh: dict[str, float] = field(default_factory=dict)

    @classmethod
    def build(
        cls, plots: pd.DataFrame, regions: pd.DataFrame, store: CellStore, config: FinanceConfig
    ) -> Self:
        """From the rows of `potential/sites.csv`, and all regions with `name` and `country`."""
        settings, assumptions = config.finance, Assumptions.read(config)
        tariffs = regional_tariffs(settings.tariffs, regions)
        projects = describe_projects(
            plots, store, tariffs, assumptions, config.potential, settings, config.financing
        )
        groups = tariffs.loc[plots["region"].unique()].dropna(subset="demand_twh")
        demands_twh = dict(zip(groups["group"], groups["demand_twh"], strict=True))
        kept = plots["status"].isin([OK, NO_DATA]) & plots["technology"].isin(settings.technologies)
        plots = plots.loc[kept, _NAMES + _PLACE].join(tariffs[["group", "demand_twh"]], on="region")
        notes = {
            "Tariffs": describe_tariffs(settings.tariffs),
            "P90 output": _describe_p90(settings, len(whole_years(store.time))),
            "Draws": f"{settings.draws:,}, with seed {settings.seed}",
            "Ranges": _describe_ranges(settings, set(projects["terms"])),
            "Money": _describe_money(settings),
        }
        return cls(plots, projects, settings, notes, demands_twh)

    def tables(self, workers: int = 1) -> dict[str, pd.DataFrame]:
        """Every table of the PV and wind projects, by the stem of its file."""
        projects, settings = self.projects, self.settings
        figures = plot_economics(projects, settings).join(bankability(projects, settings, workers))
        verdicts = dict.fromkeys(figures.select_dtypes(bool), "boolean")
        workbooks = "cashflows/" + self.plots["site"][projects.index].map(safe_name) + ".xlsx"
        plots = self.plots.join(figures.astype(verdicts)).assign(workbook=workbooks)
        return {
            "plots": plots,
            "risk": self.plots[_NAMES].join(plot_risks(projects, settings)),
            "potential": summaries.potentials(plots, self.demands_twh),
            "thresholds": summaries.failures(plots),
            "policies": summaries.policies(plots, settings),
            "sensitivity": summaries.sensitivity(projects, settings),
        }

    def central_project(self, wanted: str) -> tuple[pd.Series, Project]:
        """A plot, by its id or file name, and one MW of its project in the central case."""
        plots = self.plots.loc[self.projects.index]
        names = plots["site"].map(safe_name)
        found = plots[names.isin([wanted, safe_name(wanted)])]
        if found.empty:
            near = difflib.get_close_matches(wanted, names, n=1, cutoff=0)[0]
            raise InputError(
                f"No plot with a project is called {wanted}. Did you mean {near}? "
                "The column `workbook` of finance/sites.csv has the names."
            )
        numbers = self.projects.loc[found.index[0], NUMBERS].to_dict()
        inputs = drawn_inputs(numbers, central(self.settings), self.settings)
        inputs |= {name: KW_PER_MW * inputs[name] for name in _PER_KW}
        return found.iloc[0], financed_project(inputs, self.settings)


def _describe_p90(settings: FinanceSettings, years: int) -> str:
    if years >= LEAST_YEARS_FOR_P90:
        return f"from {years} years of weather"
    spreads = (
        f"{100 * getattr(settings, name).yearly_spread:g}%" for name in settings.technologies
    )
    return f"from an assumed spread between years of {' and '.join(dict.fromkeys(spreads))}"


def _describe_money(settings: FinanceSettings) -> str:
    tariff = f"follows {100 * settings.indexation:g}% of inflation"
    if settings.indexation in (0, 1):
        tariff = "is real too" if settings.indexation else "is fixed in nominal terms"
    return f"costs and the WACC are real; with debt and tax, the tariff {tariff}"


def _describe_ranges(settings: FinanceSettings, terms: set[FinancingTerms]) -> str:
    spans = []
    for name, given in settings.chosen_ranges.items():
        span = "–".join(f"{point:g}" for point in given.points)
        if name == "degradation" and given.factor:
            spans.append("degradation 0.005–0.01 for wind only")
        elif given.factor != (1, 1):
            spans.append(f"{name.replace('_mw', ' MW')} {'×' if given.factor else ''}{span}")
    for name in ("debt_rate", "equity_rate"):
        if (rate := getattr(settings.ranges, name)) and rate.factor:
            span = "–".join(f"{point:g}" for point in rate.factor)
            spans.append(f"{name.replace('_', ' ')} ×{span} nominal WACC")
    return ", ".join([*spans, describe_financing(terms)])
