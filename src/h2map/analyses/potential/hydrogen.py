"""How much hydrogen each piece of land can give: its optimal plant, built as often as it fits."""

import numpy as np
import pandas as pd

from h2map.analyses.potential.plots import PIECE
from h2map.analyses.potential.supply import supply_curve
from h2map.config.land import LAND_TECHNOLOGIES

#: A smaller share of a plant's generators is the solver's rounding, and needs no land.
_ROUNDING = 1e-7
_SCALED = ["pv_mw", "wind_mw", "electrolyser_mw"]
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
    "pv_land_km2",
    "wind_land_km2",
    "available_km2",
    "status",
    "reason",
]


def hydrogen_supply(
    plants: pd.DataFrame, available: pd.DataFrame, pv_mw_per_km2: float, wind_mw_per_km2: float
) -> pd.DataFrame:
    """The rows of `hydrogen_supply.csv`, cheapest first in each country.

    `plants` is from `size_pieces`. Each is scaled until its PV fills the land open to PV, its wind
    that open to wind, or both together the land open to either.
    """
    either = available.get("either_area_km2", available["area_km2"])
    table = plants.merge(available[PIECE].assign(available_km2=either), on=PIECE, validate="1:1")
    generators_mw = table["pv_mw"] + table["wind_mw"]
    needed_km2 = {}
    for technology, density in zip(
        LAND_TECHNOLOGIES, (pv_mw_per_km2, wind_mw_per_km2), strict=True
    ):
        mw = table[f"{technology}_mw"]
        needed_km2[technology] = (mw / density).mask(mw <= _ROUNDING * generators_mw, 0.0)
    fits = [table[f"{name}_area_km2"] / km2 for name, km2 in needed_km2.items()]
    fits.append(table["available_km2"] / sum(needed_km2.values()))
    count = pd.concat(fits, axis=1).min(axis=1).replace(np.inf, np.nan)  # 0 / 0 sets no limit

    amounts = table[_SCALED].assign(
        hydrogen_mt_per_year=table["hydrogen_t_per_year"] / 1e6,
        **{f"{name}_land_km2": km2 for name, km2 in needed_km2.items()},
    )
    table[amounts.columns] = amounts.mul(count, axis=0)
    no_land = table["pv_area_km2"] * pv_mw_per_km2 + table["wind_area_km2"] * wind_mw_per_km2 == 0
    table.loc[no_land, amounts.columns] = 0.0
    table.loc[no_land, "lcoh_usd_per_kg"] = np.nan
    table.loc[no_land, ["status", "reason"]] = "no_land", "No land is available."
    curve = supply_curve(table, "lcoh_usd_per_kg", "hydrogen_mt_per_year")
    table["cumulative_mt_per_year"] = curve["cumulative"]
    ranked = table.sort_values(["country", "lcoh_usd_per_kg"], kind="stable", ignore_index=True)
    return ranked[COLUMNS]
