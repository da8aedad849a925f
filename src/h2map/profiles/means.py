"""The means of each cell before any correction, which set its factors and its turbine."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from h2map.arrays import Floats
from h2map.profiles.series import Origin
from h2map.tables.stored import read_parquet, write_parquet
from h2map.weather.hours import period
from h2map.weather.source import Cells


@dataclass(frozen=True)
class Means:
    """An array over `cells` for each figure. NaN marks a cell that lacks an hour of weather."""

    cells: Cells
    time: pd.DatetimeIndex
    origin: Origin
    #: The mean and the highest capacity factor, after `pv.correction_factor`.
    pv: Floats
    pv_peak: Floats
    #: Mean wind speed at 100 m, and what it gains where the height grows by a factor of e.
    speed_m_per_s: Floats
    shear_m_per_s: Floats

    def speed_at(self, height_m: float) -> Floats:
        """The mean wind speed in m/s at any height, by the logarithmic law."""
        return self.speed_m_per_s + self.shear_m_per_s * np.log(height_m / 100)

    @property
    def label(self) -> str:
        """The weather and its period."""
        return f"{self.origin.label}, {period(self.time)}"


_AVERAGED = ("pv", "speed_m_per_s", "shear_m_per_s")


def join(parts: list[Means]) -> Means:
    """The means over all the hours of `parts`, which have the same cells."""
    hours = [len(part.time) for part in parts]
    return Means(
        cells=parts[0].cells,
        time=pd.DatetimeIndex(np.sort(np.concatenate([part.time for part in parts]))),
        origin=Origin(
            " and ".join(dict.fromkeys(part.origin.label for part in parts)),
            any(part.origin.synthetic for part in parts),
        ),
        pv_peak=np.max([part.pv_peak for part in parts], axis=0),
        **{
            name: np.average([getattr(part, name) for part in parts], axis=0, weights=hours)
            for name in _AVERAGED
        },
    )


def write_means(means: Means, path: str | Path) -> None:
    """Store the means of some hours."""
    columns = {name: getattr(means, name) for name in ("cells", "pv_peak", *_AVERAGED)}
    hours = means.time.to_numpy().astype("datetime64[h]").astype(np.int64).tolist()
    write_parquet(pd.DataFrame(columns), path, {"origin": asdict(means.origin), "hours": hours})


def read_means(paths: Iterable[str | Path]) -> Means:
    """The stored parts, joined."""
    parts = []
    for table, notes in map(read_parquet, paths):
        time = pd.DatetimeIndex(np.array(notes["hours"], dtype="datetime64[h]")).as_unit("ns")
        columns = {name: table[name].to_numpy() for name in table}
        parts.append(Means(time=time, origin=Origin(**notes["origin"]), **columns))
    return join(parts)
