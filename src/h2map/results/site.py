"""One plant from one profile file."""

import math
from pathlib import Path

from h2map.config.economics import ProfileSettings
from h2map.config.schema import Config
from h2map.errors import InputError
from h2map.parts.catalogue import GRID
from h2map.parts.part import Part
from h2map.profiles.series import Site
from h2map.profiles.user_files import read_profile
from h2map.profiles.yields import profile_warnings
from h2map.results.assumptions import Assumptions
from h2map.results.columns import is_generator, parts_in
from h2map.results.product import Product
from h2map.results.sizing import Row, part_year_warnings, size_site
from h2map.tables.countries import to_iso3


def read_site(path: Path, country: str, config: Config) -> Site:
    """A profile file as a site with unlimited land."""
    code = to_iso3(country)
    if code is None:
        raise InputError(f"{country!r} is no country that we know. Give an ISO3 code, such as THA.")
    settings = config.profiles or ProfileSettings(columns=config.profile_columns)
    return Site(path.stem, path.stem, code, math.inf, math.inf, read_profile(path, settings))


def size_file(path: Path, country: str, config: Config) -> tuple[Row, list[str]]:
    """The row that `regions.csv` would hold for a profile file, and notes on it."""
    site, assumptions = read_site(path, country, config), Assumptions.read(config)
    assumptions.require([site.country])
    row = size_site(assumptions, site)
    return row, [*assumptions.notes({site.region: site.country}), *site_warnings(site, row)]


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
    hours = (f"{part.in_sentence} {row[f'{part.name}_flh']:,.0f}" for part in running)
    return [*lines, f"Full-load hours: {', '.join(hours)}"]
