"""The available land as users see it: by country, and as a share of each weather cell."""

import pandas as pd

from h2map.config.land import LAND_TECHNOLOGIES


def land_table(
    pieces: pd.DataFrame, removed: pd.DataFrame | None, regions: pd.DataFrame
) -> pd.DataFrame:
    """A row per country and technology. Layers overlap, so their areas exceed `removed_km2`."""
    country = regions.set_index("region")["country"]
    tables = []
    for technology in LAND_TECHNOLOGIES:
        areas = pd.DataFrame({"all": pieces["area_km2"], "open": _open_km2(pieces, technology)})
        areas = areas.groupby(pieces["region"].map(country).rename("country")).sum()
        table = pd.DataFrame({"technology": technology, "area_km2": areas["all"]})
        for layer, rows in removed.groupby("layer", sort=False) if removed is not None else ():
            own_km2 = rows["removed_km2"].where(rows["technology"] == technology, 0)
            table[f"removed_by_{layer}_km2"] = own_km2.groupby(rows["region"].map(country)).sum()
        table["removed_km2"] = areas["all"] - areas["open"]
        table["available_km2"] = areas["open"]
        table["available_share"] = areas["open"] / areas["all"]
        tables.append(table.reset_index())
    return pd.concat(tables).sort_values(["country", "technology"], ignore_index=True)


def cell_shares(pieces: pd.DataFrame) -> pd.DataFrame:
    """By cell, the share of its land that `pv` and `wind` may use."""
    areas = pd.DataFrame({each: _open_km2(pieces, each) for each in LAND_TECHNOLOGIES})
    land_km2 = pieces.groupby("cell")["area_km2"].sum()
    return areas.groupby(pieces["cell"]).sum().div(land_km2, axis=0)


def _open_km2(pieces: pd.DataFrame, technology: str) -> pd.Series:
    """With no exclusions the table is the plain overlap, and all of its land is open."""
    return pieces.get(f"{technology}_area_km2", pieces["area_km2"])
