"""Checks of all that can be checked in seconds, before any job starts or any result is replaced."""

import sys
from collections.abc import Mapping, Sequence
from typing import Any

from h2map.config.load import read_yaml
from h2map.config.schema import Config
from h2map.errors import H2mapError, InputError
from h2map.plant import customise
from h2map.plant.checks import require_cuts
from h2map.results.assumptions import Assumptions
from h2map.weather.devices import check_devices
from h2map.workflow import stages
from h2map.workflow.study import Study


def open_study(overrides: Mapping[str, Any], files: Sequence[Any], check: bool) -> Study:
    """The study of a Snakemake run. On bad input, say what is wrong and end the process."""
    try:
        for path in files:
            read_yaml(path)  # Snakemake's own reading lets a repeated key pass
        study = Study(overrides, ", ".join(map(str, files)) or "the config")
        if check:
            check_inputs(study)
    except H2mapError as error:
        print(f"\nh2map: {error}", file=sys.stderr)
        raise SystemExit(1) from None
    return study


def check_inputs(study: Study) -> None:
    """Read every scenario's tables, and find its files."""
    listed: dict[str, dict[str, str]] = {}
    for name, config in study.scenarios.items():
        try:
            key = stages.REGIONS.key(config)
            listed[key] = listed.get(key) or _countries_of_regions(config)
            _check_scenario(config, listed[key])
        except InputError as error:
            if len(study.scenarios) == 1:
                raise
            raise InputError(f"In the scenario `{name}`: {error}") from None


def _countries_of_regions(config: Config) -> dict[str, str]:
    from h2map.regions.build import list_regions

    regions = list_regions(config.regions, config.chosen_countries)
    return dict(zip(regions["region"], regions["country"], strict=True))


def _check_scenario(config: Config, countries: Mapping[str, str]) -> None:
    assumptions = Assumptions.read(config)
    assumptions.require(countries)
    if config.solver.customise:
        customise.load(config.solver.customise)
    if config.solver.method == "cuts":
        for region, country in countries.items():
            costs = assumptions.costs.for_country(country)
            unit_costs = costs.unit_costs(assumptions.wacc.rates(country, region))
            require_cuts(costs.technology(), unit_costs, config.solver.customise)
    if config.profiles:
        if not stages.folder_files(config):
            raise InputError("`profiles` must name a folder that holds <region id>.csv files.")
    else:
        check_devices(config.pv, config.wind)
        stages.weather_files(config)
