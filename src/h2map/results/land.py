"""The one rule for land, which holds for regions, weather cells and the hydrogen potential."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import pandas as pd

from h2map.config.land import LAND_TECHNOLOGIES
from h2map.config.schema import Config
from h2map.profiles.series import Site
from h2map.tables.text import listing

LIMITED = "land_limited"
_MOST_NAMED = 5


@dataclass(frozen=True)
class LandRule:
    """PV has room for its density × the land open to PV, and wind likewise.

    PV may stand between the turbines, so neither takes room from the other.
    """

    mw_per_km2: Mapping[str, float]
    #: Whether a plant must fit into its room. A technology with no room at all is never built.
    caps_plants: bool

    @classmethod
    def read(cls, config: Config) -> Self:
        """`auto` caps plants if land is excluded, or if a density is not the default one."""
        devices = {str(name): getattr(config, name) for name in LAND_TECHNOLOGIES}
        densities = {name: device.density_mw_per_km2 for name, device in devices.items()}
        if config.land.limit != "auto":
            return cls(densities, config.land.limit)
        defaults = {name: type(device)().density_mw_per_km2 for name, device in devices.items()}
        return cls(densities, config.land.is_active or densities != defaults)

    def room_mw(self, site: Site) -> dict[str, float]:
        """The capacity of each technology that fits on a site's land.

            room [MW] = power density [MW/km²] × land open to that technology [km²]

        The default densities, 1.7 for PV and 4 for wind, are from Agora (2024), Table 2.

        Parameters
        ----------
        site : Site
            A region or a cell, with its open land. [km²]

        Returns
        -------
        dict
            The room for `pv` and for `wind`. [MW]
        """
        open_km2 = {"pv": site.pv_area_km2, "wind": site.wind_area_km2}
        return {
            name: density * open_km2[name] if density else 0.0
            for name, density in self.mw_per_km2.items()
        }

    def max_mw(self, site: Site) -> dict[str, float]:
        """The most of each technology that a site's plant may have."""
        return {
            name: room if self.caps_plants or room == 0 else math.inf
            for name, room in self.room_mw(site).items()
        }

    def share(self, site: Site, built_mw: Mapping[str, float]) -> float:
        """The share of a site's land that a plant takes: built / room, the larger of PV and wind.

        Parameters
        ----------
        site : Site
            A region or a cell, with its open land. [km²]
        built_mw : mapping
            The capacities of `pv` and `wind`. [MW]

        Returns
        -------
        float
            Above 1 if the plant does not fit, and NaN on unlimited land. [fraction]
        """
        rooms = self.room_mw(site)
        if math.inf in rooms.values():
            return math.nan
        return max((built_mw[name] / room for name, room in rooms.items() if room), default=0.0)


def is_limited(table: pd.DataFrame) -> pd.Series:
    """Which rows are known to be limited by land. Tables of version 0.1 do not say."""
    if LIMITED not in table:
        return pd.Series(False, table.index)
    return table[LIMITED].astype("boolean").fillna(False).astype(bool)


def with_flag_typed(table: pd.DataFrame) -> pd.DataFrame:
    """`table` with `land_limited` as a column of booleans that may have gaps."""
    return table.astype({LIMITED: "boolean"}) if LIMITED in table else table


def with_flag_as_text(table: pd.DataFrame) -> pd.DataFrame:
    """`table` with `land_limited` as CSV files spell it: true, false or nothing."""
    if LIMITED not in table:
        return table
    return table.assign(**{LIMITED: table[LIMITED].map({True: "true", False: "false"})})


def land_warnings(regions: pd.DataFrame) -> list[str]:
    """A warning that names the regions whose plant the land changes or rules out."""
    limited = regions[is_limited(regions)]
    if limited.empty:
        return []
    return [
        f"Land limits the plant in {_named(limited)}. There the product costs more than it would "
        "with enough land, or no plant fits. See land_limited in regions.csv. A smaller demand "
        "needs less land."
    ]


def land_notes(regions: pd.DataFrame) -> list[str]:
    """A note that names the regions whose uncapped plant does not fit on their land."""
    crowded = regions[regions["land_share"] > 1 + 1e-6]
    if crowded.empty:
        return []
    return [
        f"The plant needs more land than is available in {_named(crowded)}. See land_share in "
        "regions.csv. Set land.limit to true to keep each plant within its region's land."
    ]


def _named(regions: pd.DataFrame) -> str:
    count = "1 region" if len(regions) == 1 else f"{len(regions):,} regions"
    pairs = zip(regions["name"], regions["region"], strict=True)
    names = (name if name == region else f"{name} ({region})" for name, region in pairs)
    return f"{count}: {listing(names, _MOST_NAMED)}"
