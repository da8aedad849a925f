"""The hourly profile of one place, and where profiles came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray


@dataclass(frozen=True)
class Profile:
    """Hourly capacity factors, from 0 to 1, at times in UTC that carry no time zone."""

    time: pd.DatetimeIndex
    pv: NDArray[np.floating]
    wind: NDArray[np.floating]
    #: The columns of the user's file that further generators follow. A file may lack some.
    further: Mapping[str, NDArray[np.floating]] = field(default_factory=dict)
    #: The technologies that the user's file has no series for. Zeros stand in, so none is built.
    absent: tuple[str, ...] = ()

    def __getitem__(self, hours: slice) -> "Profile":
        further = {column: factors[hours] for column, factors in self.further.items()}
        return Profile(self.time[hours], self.pv[hours], self.wind[hours], further, self.absent)


@dataclass(frozen=True)
class Site:
    """A region as the plant sees it: its land, and its profile or the reason it has none."""

    region: str
    name: str
    country: str
    pv_area_km2: float
    wind_area_km2: float
    profile: Profile | None
    reason: str = ""


@dataclass(frozen=True)
class Origin:
    """What every output says of the weather behind it."""

    label: str
    synthetic: bool = False
    warnings: tuple[str, ...] = ()

    def with_land(self, notes: Mapping[str, Any]) -> "Origin":
        """This origin, and what the notes of a table of available land add to it."""
        if "land" not in notes:
            return self
        return Origin(
            f"{self.label}; land: {notes['land']}",
            self.synthetic or notes["synthetic"],
            (*self.warnings, *notes["warnings"]),
        )
