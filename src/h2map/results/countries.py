"""The rows of `countries.csv`."""

import math
from typing import Any

import numpy as np
import pandas as pd

from h2map.results.columns import is_generator, parts_in, product_of
from h2map.results.land import LIMITED, is_limited
from h2map.results.product import Product
from h2map.tables.countries import country_name


def summarise_countries(regions: pd.DataFrame) -> pd.DataFrame:
    """Each country's range of cost, and means over its solved regions by available land."""
    made = Product(product_of(regions))
    parts = parts_in(regions.columns, made.name)
    wanted = [
        "lcoh_usd_per_kg",
        "lcoe_usd_per_mwh",
        "electricity_cost_usd_per_mwh",
        *(f"{part.name}_flh" for part in parts if is_generator(part)),
        *(f"{part.name}_usd_per_kg" for part in parts),
        "cost_usd_per_t",
        "cost_usd_per_mwh",
        *(f"{part.name}_usd_per_t" for part in parts),
        "grid_share",
        "kg_co2_per_kg",
    ]
    means = [column for column in wanted if column in regions]
    groups = regions.groupby("country")
    return pd.DataFrame([_row(str(code), group, means, made) for code, group in groups])


def available_km2(regions: pd.DataFrame) -> pd.Series:
    """Each region's land for PV or for wind, whichever is more, as the two may share land."""
    return regions[["pv_area_km2", "wind_area_km2"]].max(axis=1).clip(upper=regions["area_km2"])


def land_share(regions: pd.DataFrame, chosen: pd.Series) -> float:
    """The share of the available land that lies in the `chosen` regions. NaN if there is none."""
    km2 = available_km2(regions)
    return float(km2[chosen].sum() / km2.sum()) if km2.sum() else math.nan


def _mean(values: pd.Series, weights: pd.Series) -> float:
    """Full-load hours are a mean over the regions that have a series for the generator."""
    if str(values.name).endswith("_flh"):
        values, weights = values.dropna(), weights[values.notna()]
    return float(np.average(values, weights=weights)) if weights.any() else math.nan


def _row(country: str, regions: pd.DataFrame, means: list[str], made: Product) -> dict[str, Any]:
    unsolved, limited = regions["status"] != "optimal", is_limited(regions)
    solved = regions[~unsolved]
    weights = available_km2(solved)
    if not weights.any():  # plants on the grid or on further generators need no land
        weights = solved["area_km2"]
    cheapest = solved.loc[solved[made.cost_column].idxmin()] if len(solved) else {}
    return {
        "country": country,
        "name": country_name(country),
        "regions": len(regions),
        "regions_solved": len(solved),
        "cheapest_region": cheapest.get("region", ""),
        "cheapest_region_name": cheapest.get("name", ""),
        **({} if made.is_gas else {"product": regions["product"].iloc[0]}),
        **{
            priced.cost(figure): solved[priced.cost_column].agg(figure)
            for priced in (made, Product())
            for figure in ("min", "median", "max")
        },
        **{column: _mean(solved[column], weights) for column in means},
        "available_km2": available_km2(regions).sum(),
        "regions_unsolved": unsolved.sum(),
        "unsolved_land_share": land_share(regions, unsolved),
        "regions_land_limited": limited.sum() if LIMITED in regions else math.nan,
        "limited_land_share": land_share(regions, limited) if LIMITED in regions else math.nan,
    }
