"""One plant from a profile file, or from the weather of its site."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from h2map.config.economics import ProfileSettings
from h2map.config.schema import Config
from h2map.errors import InputError
from h2map.parts.catalogue import GRID
from h2map.parts.part import Part
from h2map.profiles.series import Origin, Site
from h2map.profiles.user_files import read_profile
from h2map.profiles.yields import profile_warnings
from h2map.results.assumptions import Assumptions
from h2map.results.columns import is_generator, parts_in
from h2map.results.product import Product
from h2map.results.sizing import Row, part_year_warnings, size_site, to_table
from h2map.results.store import Results
from h2map.tables.countries import to_iso3
from h2map.weather.site.formats import format_of

if TYPE_CHECKING:
    import pypsa


@dataclass(frozen=True)
class SizedSite:
    """A site with unlimited land, and the row that `regions.csv` would hold for it."""

    site: Site
    origin: Origin
    assumptions: Assumptions
    row: Row

    @property
    def warnings(self) -> list[str]:
        """What was assumed of the weather, and what looks wrong with the profile."""
        return [*self.origin.warnings, *site_warnings(self.site, self.row)]

    @property
    def notes(self) -> list[str]:
        """What the tables of costs and rates have to say."""
        return list(self.assumptions.notes({self.site.region: self.site.country}))

    @property
    def results(self) -> Results:
        """The plant as figures take it."""
        assumptions, country = self.assumptions, self.site.country
        return Results(
            table=to_table([self.row]),
            weather=self.origin.label,
            synthetic=self.origin.synthetic,
            boundaries="",
            wacc=assumptions.wacc.label,
            costs=assumptions.cost_label,
            demand=assumptions.demand_label(country),
            kwh_per_kg=assumptions.costs.for_country(country).kwh_per_kg,
            notes=self.notes,
            warnings=self.warnings,
        )

    def network(self) -> "pypsa.Network":
        """The plant as a solved PyPSA network."""
        from h2map.results.networks import prove_site

        return prove_site(self.assumptions, self.site, pd.Series(self.row), self.origin.label)


def read_site(paths: Sequence[Path], country: str, config: Config) -> tuple[Site, Origin]:
    """A profile file, or one or two weather files, as a site with unlimited land."""
    code = to_iso3(country)
    if code is None:
        raise InputError(
            f"{country!r} is not a known country. Give a three-letter ISO3 code, such as THA."
        )
    if len(paths) not in (1, 2):
        raise InputError("Give one file, or one weather file for sun and another for wind.")
    settings = config.profiles or ProfileSettings(columns=config.profile_columns)
    others = [path for path in paths if not format_of(path)]
    if not others:
        from h2map.profiles.site_weather import weather_profile  # atlite is slow to import

        profile, origin = weather_profile(paths, config, settings.utc_offset)
    elif len(paths) == 1:
        profile, origin = read_profile(paths[0], settings), Origin("the user's profile")
    else:
        fault = (
            "is not a weather file that h2map can read" if others[0].exists() else "does not exist"
        )
        raise InputError(
            f"{others[0]} {fault}. Give two weather files, or one file of capacity factors."
        )
    name = paths[0].stem
    return Site(name, name, code, math.inf, math.inf, profile), origin


def size_files(paths: Sequence[Path], country: str, config: Config) -> SizedSite:
    """The cheapest plant for the files that `read_site` takes."""
    (site, origin), assumptions = read_site(paths, country, config), Assumptions.read(config)
    assumptions.require([site.country])
    return SizedSite(site, origin, assumptions, size_site(assumptions, site))


def site_warnings(site: Site, row: Row) -> list[str]:
    """What looks wrong with the profile that a row was sized on."""
    yields = profile_warnings(site.profile, site.name) if site.profile else []
    return [*yields, *part_year_warnings([row])]


def describe_site(row: Row) -> str:
    """A row as a few lines for a terminal."""
    if row["status"] != "optimal":
        return f"{row['name']} ({row['country']}): no plant"
    made = Product(row["product"].replace("-", "_"))
    parts, digits = parts_in(row, made.name), 2 if made.is_gas else 1
    cost = f"{made.price(row[made.cost_column])} {made.unit}"
    if math.isfinite(row[made.energy_cost_column]):
        cost += f", or {row[made.energy_cost_column]:.1f} USD/MWh"
    width = max(len(part.label) for part in parts) + 2
    lines = [
        f"{row['name']} ({row['country']}): {cost} of {made.words}",
        "",
        f"{'':{width}}{'Size':>10}{'':4}{'WACC':>8}{made.unit:>9}",
    ]
    for part in parts:
        share = row[made.column(part.name)]
        if part.size or share:
            lines.append(f"{part.label:{width}}{_size_and_rate(part, row):22}{share:9.{digits}f}")
    return "\n".join([*lines, "", *_electricity(parts, row)])


def _size_and_rate(part: Part, row: Row) -> str:
    if not part.size:
        return ""
    size = f"{row[part.size_column]:10,.1f} {part.size.unit:3}"
    rate = row.get(f"wacc_{part.name}")
    return size if rate is None else f"{size}{rate:8.2%}"


def _electricity(parts: list[Part], row: Row) -> list[str]:
    lines = [f"Electricity: {row['lcoe_usd_per_mwh']:.1f} USD/MWh available"]
    if math.isfinite(row["electricity_cost_usd_per_mwh"]):
        lines[0] += (
            f", {row['electricity_cost_usd_per_mwh']:.1f} used; "
            f"{row['curtailment_share']:.0%} curtailed"
        )
    if any(part.name == GRID for part in parts):
        lines.append(f"From the grid: {row['grid_share']:.1%} of the electricity used")
        if math.isfinite(row["kg_co2_per_kg"]):
            lines[-1] += f", which emits {row['kg_co2_per_kg']:.2f} kg CO2 per kg of hydrogen"
    running = [part for part in parts if is_generator(part) or part.name == "electrolyser"]
    hours = (f"{part.in_sentence} {_hours(row[f'{part.name}_flh'])}" for part in running)
    return [*lines, f"Full-load hours: {', '.join(hours)}"]


def _hours(hours: float) -> str:
    return "not known" if math.isnan(hours) else f"{hours:,.0f}"
