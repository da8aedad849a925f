"""How much hydrogen each piece of land can give, in steps of rising cost.

The cheapest mix of PV and wind is built until one of them has no room left. The other then fills
the rest of its room alone. Both plants are sized without a cap, so only their number depends on
the land, and the supply rises steadily with the room for either technology.
"""

import math
from dataclasses import replace

import pandas as pd

from h2map.analyses.potential.supply import supply_curve
from h2map.config.land import LAND_TECHNOLOGIES
from h2map.profiles.series import Site
from h2map.results.assumptions import Assumptions
from h2map.results.sizing import Row, size_site

#: The most plants that are sized for one piece.
PLANTS_PER_PIECE = 2
CHEAPEST = "cheapest_mix"
#: A smaller share of a plant's generators, or of the room for one, is rounding.
_ROUNDING = 1e-7
_SCALED = ["pv_mw", "wind_mw", "electrolyser_mw"]
_LAND = ["pv_land_km2", "wind_land_km2"]
_AMOUNTS = ["hydrogen_mt_per_year", *_SCALED, *_LAND]
_OF_PRODUCT = ["cost_usd_per_t", "product_mt_per_year", "cumulative_product_mt_per_year"]
COLUMNS = [
    "country",
    "region",
    "name",
    "cell",
    "lon",
    "lat",
    "lcoh_usd_per_kg",
    "hydrogen_mt_per_year",
    "cumulative_mt_per_year",
    *_SCALED,
    *_LAND,
    "available_km2",
    "status",
    "reason",
    "plant",
]


def supply_steps(assumptions: Assumptions, site: Site) -> list[Row]:
    """The steps of one piece, cheapest first. A piece that gives nothing has a row to say why."""
    room_mw = assumptions.land.room_mw(site)
    if not any(room_mw.values()):
        return [_no_step("no_land", "No land is available.", "", 0.0)]
    mix = _size(assumptions, site, LAND_TECHNOLOGIES)
    if mix["status"] != "optimal":
        return [_no_step(mix["status"], mix["reason"], CHEAPEST)]
    mix_mw = {name: mix[f"{name}_mw"] for name in room_mw}
    if not any(mix_mw.values()):
        return [_no_step("failed", "The plant has neither PV nor wind to fill land with.", "")]
    count = min(room_mw[name] / mw for name, mw in mix_mw.items() if mw)
    steps = [_step(assumptions, mix, count, CHEAPEST)] if count else []

    for name, room in room_mw.items():
        left_mw = room - count * mix_mw[name]
        if left_mw <= _ROUNDING * room:
            continue
        alone, label = _size(assumptions, site, (name,)), f"{name}_alone"
        if alone["status"] == "optimal" and alone[f"{name}_mw"]:
            # If a plant alone got less room than it has in the mix, more land for the other
            # technology would replace it by a mix that gives less.
            each_mw = max(alone[f"{name}_mw"], mix_mw[name])
            steps.append(_step(assumptions, alone, left_mw / each_mw, label))
        elif alone["status"] == "failed" or not steps:
            steps.append(_no_step(alone["status"], alone["reason"], label))
    return steps


def piece_supply(assumptions: Assumptions, site: Site) -> Row:
    """A piece's steps as the one row that a job returns for it."""
    steps = supply_steps(assumptions, site)
    if not assumptions.made.is_gas:
        hydrogen_per_product = assumptions.costs.for_country(site.country).hydrogen_per_product
        for step in steps:
            step["cost_usd_per_t"] = 1000 * hydrogen_per_product * step["lcoh_usd_per_kg"]
            step["product_mt_per_year"] = step["hydrogen_mt_per_year"] / hydrogen_per_product
    return {"steps": steps}


def steps_table(places: pd.DataFrame, rows: list[Row]) -> pd.DataFrame:
    """A row for each step, from the `piece_supply` of each of `places`."""
    pairs = zip(places.to_dict("records"), rows, strict=True)
    return pd.DataFrame([place | step for place, row in pairs for step in row["steps"]])


def hydrogen_supply(steps: pd.DataFrame, available: pd.DataFrame) -> pd.DataFrame:
    """The rows of `hydrogen_supply.csv`: all pieces' steps, cheapest first in each country."""
    piece = ["region", "cell"]
    either = available.get("either_area_km2", available["area_km2"])
    table = steps.merge(available[piece].assign(available_km2=either), on=piece, validate="m:1")
    curve = supply_curve(table, "lcoh_usd_per_kg", "hydrogen_mt_per_year")
    table["cumulative_mt_per_year"] = curve["cumulative"]
    columns = COLUMNS
    if "product_mt_per_year" in table:
        curve = supply_curve(table, "lcoh_usd_per_kg", "product_mt_per_year")
        table["cumulative_product_mt_per_year"] = curve["cumulative"]
        columns = [*COLUMNS, *_OF_PRODUCT]
    ranked = table.sort_values(["country", "lcoh_usd_per_kg"], kind="stable", ignore_index=True)
    # Only a piece's first step has its area, so that the column adds up.
    ranked.loc[ranked.duplicated(piece), "available_km2"] = 0.0
    return ranked[columns]


def _size(assumptions: Assumptions, site: Site, technologies: tuple[str, ...]) -> Row:
    """The cheapest plant that has no generators but these."""
    pv_km2, wind_km2 = (math.inf if name in technologies else 0.0 for name in LAND_TECHNOLOGIES)
    unlimited = replace(site, pv_area_km2=pv_km2, wind_area_km2=wind_km2)
    plant = size_site(assumptions, unlimited, checks_land=False)
    least_mw = _ROUNDING * (plant["pv_mw"] + plant["wind_mw"])
    return plant | {column: 0.0 for column in ("pv_mw", "wind_mw") if plant[column] <= least_mw}


def _step(assumptions: Assumptions, plant: Row, count: float, label: str) -> Row:
    step = {name: plant[name] for name in ("status", "reason", "lcoh_usd_per_kg")}
    step |= {column: count * plant[column] for column in _SCALED}
    for name, density in assumptions.land.mw_per_km2.items():
        step[f"{name}_land_km2"] = step[f"{name}_mw"] / density if density else 0.0
    return step | {
        "hydrogen_mt_per_year": count * plant["hydrogen_t_per_year"] / 1e6,
        "plant": label,
    }


def _no_step(status: str, reason: str, label: str, amount: float = math.nan) -> Row:
    row = {"status": status, "reason": reason, "lcoh_usd_per_kg": math.nan, "plant": label}
    return row | dict.fromkeys(_AMOUNTS, amount)
