"""The rows of `countries.csv`."""

import math
from typing import Any

import numpy as np
import pandas as pd

from h2map.results.columns import is_generator, parts_in, product_of
from h2map.tables.countries import country_name


def summarise_countries(regions: pd.DataFrame) -> pd.DataFrame:
    """Each country's range of LCOH, and means over its solved regions weighted by their area."""
    parts = parts_in(regions.columns, product_of(regions))
    wanted = [
        "lcoh_usd_per_kg",
        "lcoe_usd_per_mwh",
        "electricity_cost_usd_per_mwh",
        *(f"{part.name}_flh" for part in parts if is_generator(part)),
        *(f"{part.name}_usd_per_kg" for part in parts),
        "cost_usd_per_t",
        *(f"{part.name}_usd_per_t" for part in parts),
        "grid_share",
        "kg_co2_per_kg",
    ]
    means = [column for column in wanted if column in regions]
    groups = regions.groupby("country")
    return pd.DataFrame([_row(str(code), group, means) for code, group in groups])


def _row(country: str, regions: pd.DataFrame, means: list[str]) -> dict[str, Any]:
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
            for column in means
        },
    }
