"""Plots summed by country: supply curves, LCOE bands and totals."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from h2map.analyses.potential.plots import AMOUNTS, NO_DATA, OK
from h2map.config.land import LAND_TECHNOLOGIES

#: The summary gives the LCOE at which a country's supply reaches these capacities.
MILESTONES_GW = (1, 10)
#: A smaller share of a region beyond the weather is the rounding of areas.
_ROUNDING = 1e-3
_GROUP = ["country", "technology"]
_LCOE = "lcoe_usd_per_mwh"


def supply_curve(table: pd.DataFrame, cost: str, amount: str) -> pd.DataFrame:
    """The rows that have a cost, cheapest first in each country, with a `cumulative` amount."""
    ranked = table.dropna(subset=cost).sort_values(["country", cost], kind="stable")
    return ranked.assign(cumulative=ranked.groupby("country")[amount].cumsum())


def sum_bands(plots: pd.DataFrame, edges_usd_per_mwh: Sequence[float]) -> pd.DataFrame:
    """The rows of `bands.csv`. A band includes its lower edge, and the last has no upper one."""
    lower, upper = np.array([0, *edges_usd_per_mwh]), np.array([*edges_usd_per_mwh, np.nan])
    rows = plots[_GROUP].drop_duplicates().sort_values(_GROUP[::-1])
    rows = rows[~pd.MultiIndex.from_frame(rows).isin(_unknown(plots))]
    rows = rows.merge(pd.DataFrame({"band": range(len(lower))}), how="cross")
    counted = plots[plots["status"] == OK]
    counted = counted.assign(band=np.searchsorted(lower[1:], counted[_LCOE], side="right"))
    sums = counted.groupby([*_GROUP, "band"])[AMOUNTS].sum()
    table = sums.reindex(pd.MultiIndex.from_frame(rows), fill_value=0.0).reset_index()
    band = table.pop("band")
    table.insert(2, "lcoe_from_usd_per_mwh", lower[band])
    table.insert(3, "lcoe_to_usd_per_mwh", upper[band])
    return table


def beyond_weather_km2(regions: pd.DataFrame, pieces: pd.DataFrame) -> pd.Series:
    """By country, the land of the regions that no weather cell holds."""
    covered = pieces.groupby("region")["area_km2"].sum().reindex(regions["region"], fill_value=0)
    rest = regions["area_km2"] - covered.to_numpy()
    return rest.where(rest > _ROUNDING * regions["area_km2"], 0).groupby(regions["country"]).sum()


def summarise(plots: pd.DataFrame, beyond_km2: pd.Series) -> pd.DataFrame:
    """The rows of `summary.csv`, for the countries of `beyond_weather_km2`."""
    groups = dict(iter(plots.groupby(_GROUP)))
    return pd.DataFrame(
        {"country": country, "technology": technology}
        | _totals(groups.get((country, technology), plots[:0]), beyond)
        for technology in LAND_TECHNOLOGIES
        for country, beyond in beyond_km2.items()
    )


def _unknown(plots: pd.DataFrame) -> pd.Index:
    """The countries and technologies whose every plot that might count lacks weather."""
    lacking, counted = (
        pd.MultiIndex.from_frame(plots.loc[plots["status"] == status, _GROUP])
        for status in (NO_DATA, OK)
    )
    return lacking.difference(counted)


def _totals(plots: pd.DataFrame, beyond_km2: float) -> dict[str, float]:
    curve = supply_curve(plots, _LCOE, "capacity_mw")
    lacking = plots["status"] == NO_DATA
    unknown = plots.empty or (curve.empty and lacking.any())
    area, capacity, generation = curve[AMOUNTS].sum(min_count=int(unknown))
    cost = (curve[_LCOE] * curve["generation_mwh"]).sum()
    reached = {
        f"lcoe_at_{gw}_gw_usd_per_mwh": curve[_LCOE][curve["cumulative"] >= 1000 * gw].min()
        for gw in MILESTONES_GW
    }
    return {
        "area_km2": area,
        "capacity_mw": capacity,
        "generation_mwh": generation,
        "lcoe_min_usd_per_mwh": curve[_LCOE].min(),
        "lcoe_mean_usd_per_mwh": cost / generation if generation > 0 else np.nan,
        "lcoe_max_usd_per_mwh": curve[_LCOE].max(),
        **reached,
        "no_data_km2": plots["available_km2"][lacking].sum() + beyond_km2,
    }
