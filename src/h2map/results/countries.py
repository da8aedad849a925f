"""The rows of `countries.csv`."""

import math
from typing import Any

import numpy as np
import pandas as pd

from h2map.results.metrics import PARTS
from h2map.tables.countries import country_name

_MEANS = (
    "lcoh_usd_per_kg",
    "lcoe_usd_per_mwh",
    "electricity_cost_usd_per_mwh",
    "pv_flh",
    "wind_flh",
    *(f"{part}_usd_per_kg" for part in PARTS),
)


def summarise_countries(regions: pd.DataFrame) -> pd.DataFrame:
    """Each country's range of LCOH, and means over its solved regions weighted by their area."""
    return pd.DataFrame([_row(str(code), group) for code, group in regions.groupby("country")])


def _row(country: str, regions: pd.DataFrame) -> dict[str, Any]:
    solved = regions[regions["status"] == "optimal"]
    lcoh = solved["lcoh_usd_per_kg"]
    cheapest = solved.loc[lcoh.idxmin()] if len(solved) else {}
    return {
        "country": country,
        "name": country_name(country),
        "regions": len(regions),
        "regions_solved": len(solved),
        "cheapest_region": cheapest.get("region", ""),
        "cheapest_region_name": cheapest.get("name", ""),
        "lcoh_min_usd_per_kg": lcoh.min(),
        "lcoh_median_usd_per_kg": lcoh.median(),
        "lcoh_max_usd_per_kg": lcoh.max(),
        **{
            column: np.average(solved[column], weights=solved["area_km2"])
            if len(solved)
            else math.nan
            for column in _MEANS
        },
    }
