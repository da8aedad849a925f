"""One plant from one profile file."""

import math
from pathlib import Path

from h2map.config.schema import Config
from h2map.errors import InputError
from h2map.profiles.series import Site
from h2map.profiles.user_files import read_profile
from h2map.results.assumptions import Assumptions
from h2map.results.metrics import PARTS
from h2map.results.sizing import Row, part_year_warnings, size_site
from h2map.tables.countries import to_iso3

_SIZES = {
    "pv": ("PV", "pv_mw", "MW"),
    "wind": ("Wind", "wind_mw", "MW"),
    "battery": ("Battery", "battery_mwh", "MWh"),
    "electrolyser": ("Electrolyser", "electrolyser_mw", "MW"),
    "compressor": ("Compressor", "compressor_mw", "MW"),
    "storage": ("Hydrogen store", "storage_mwh", "MWh"),
}


def read_site(path: Path, country: str, config: Config) -> Site:
    """A profile file as a site with unlimited land."""
    code = to_iso3(country)
    if code is None:
        raise InputError(f"{country!r} is no country that we know. Give an ISO3 code, such as THA.")
    return Site(path.stem, path.stem, code, math.inf, math.inf, read_profile(path, config.profiles))


def size_file(path: Path, country: str, config: Config) -> tuple[Row, list[str]]:
    """The row that `regions.csv` would hold for a profile file, and notes on it."""
    site, assumptions = read_site(path, country, config), Assumptions.read(config)
    assumptions.require([site.country])
    row = size_site(assumptions, site)
    return row, [*assumptions.wacc.notes, *part_year_warnings([row])]


def describe_site(row: Row) -> str:
    """A row as a few lines for a terminal."""
    if row["status"] != "optimal":
        return f"{row['name']} ({row['country']}): no plant"
    lines = [
        f"{row['name']} ({row['country']}): {row['lcoh_usd_per_kg']:.2f} USD/kg, "
        f"or {row['lcoh_usd_per_mwh']:.1f} USD/MWh of hydrogen",
        "",
        f"{'':16}{'Size':>10}{'':4}{'WACC':>8}{'USD/kg':>9}",
    ]
    for part in PARTS:
        cost = row[f"{part}_usd_per_kg"]
        if part in _SIZES:
            label, column, unit = _SIZES[part]
            rate = row[f"wacc_{part}"]
            lines.append(f"{label:16}{row[column]:10,.1f} {unit:3}{rate:8.2%}{cost:9.2f}")
        elif cost:
            lines.append(f"{part.capitalize():38}{cost:9.2f}")
    return "\n".join(
        [
            *lines,
            "",
            f"Electricity: {row['lcoe_usd_per_mwh']:.1f} USD/MWh available, "
            f"{row['electricity_cost_usd_per_mwh']:.1f} used; "
            f"{row['curtailment_share']:.0%} curtailed",
            f"Full-load hours: PV {row['pv_flh']:,.0f}, wind {row['wind_flh']:,.0f}, "
            f"electrolyser {row['electrolyser_flh']:,.0f}",
        ]
    )
