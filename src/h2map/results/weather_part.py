"""Assumptions under which regions differ by their weather alone."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from h2map.config.economics import WaccSettings
from h2map.config.schema import Config
from h2map.results.assumptions import Assumptions
from h2map.tables.countries import ALL, country_name


def with_one_wacc(config: Config) -> Config:
    """`config` with `maps.weather_wacc` for every region and part, and no cap from land."""
    wacc = WaccSettings(source=config.maps.weather_wacc)
    land = config.land.model_copy(update={"limit": False})
    return config.model_copy(update={"wacc": wacc, "land": land})


def weather_assumptions(config: Config, countries: Iterable[str] = ()) -> Assumptions:
    """One WACC for all, and the costs of the country that has the most regions.

    `countries` has the country of each region.
    """
    assumptions = Assumptions.read(with_one_wacc(config))
    table, counts = assumptions.costs, Counter(sorted(countries))
    if len({table.for_country(country) for country in counts}) < 2:
        return assumptions
    chosen = counts.most_common(1)[0][0]
    entries = {
        key: {ALL: given.get(chosen) or given[ALL]}
        for key, given in table.entries.items()
        if chosen in given or ALL in given
    }
    label = f"those of {country_name(chosen)} everywhere, {table.label}"
    return replace(assumptions, costs=replace(table, entries=entries, label=label))
