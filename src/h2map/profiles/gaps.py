"""Why single cells have no capacity factor in some hours."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2map.weather import sun
from h2map.weather.physics.sample import UNITS, WATT, figure, is_possible
from h2map.weather.source import Cells, Fields, WeatherGrid

#: The fields that each technology needs.
NEEDS = {"pv": ("ssrd", "ssr", "fdir", "tisr", "t2m"), "wind": ("u100", "v100", "fsr")}
#: Zeros for this long are missing data, and no dark or calm spell.
_EMPTY_HOURS = 7 * 24


def known(fields: Fields, technology: str) -> NDArray[np.bool_]:
    """Where all the technology's fields that are present have a possible value."""
    names = [name for name in NEEDS[technology] if name in fields]
    result = is_possible(names[0], fields[names[0]])
    for name in names[1:]:
        result &= is_possible(name, fields[name])
    return result


class Gaps:
    """The field and the value behind the first gap of each cell."""

    def __init__(self, grid: WeatherGrid, cells: Cells) -> None:
        #: For each technology, a few words for each cell that has a gap.
        self.reasons: dict[str, dict[int, str]] = {technology: {} for technology in NEEDS}
        self._grid, self._cells = grid, cells

    def blank_empty_cells(self, fields: Fields, time: pd.DatetimeIndex) -> None:
        """Mark as missing the cells whose sunlight or wind is zero in all these hours."""
        if len(time) < _EMPTY_HOURS:
            return
        dark = _zero_columns(fields["ssrd"])
        if dark.size:
            top = sun.top_of_atmosphere_j_per_m2(time, *self._grid.centres(self._cells[dark]))
            dark = dark[top.mean(axis=0) > 15 * WATT]
        calm = np.intersect1d(_zero_columns(fields["u100"]), _zero_columns(fields["v100"]))
        for technology, field, columns in [("pv", "ssrd", dark), ("wind", "u100", calm)]:
            if columns.size:
                fields[field] = fields[field].copy()
                fields[field][:, columns] = np.nan
            for cell in self._cells[columns].tolist():
                self.reasons[technology].setdefault(cell, f"{field} is 0 for a week or more")

    def note(self, technology: str, fields: Fields, output: NDArray[np.float32]) -> None:
        """Find what is behind each NaN in `output`, an array (hour, cell)."""
        reasons = self.reasons[technology]
        for column in np.flatnonzero(np.isnan(output.sum(axis=0))):
            if (cell := int(self._cells[column])) in reasons:
                continue
            hour = np.isnan(output[:, column]).argmax()
            for name in NEEDS[technology]:
                if name in fields and not is_possible(name, value := fields[name][hour, column]):
                    shown = "not a number" if np.isnan(value) else f"{figure(value)} {UNITS[name]}"
                    reasons[cell] = f"{name} is {shown}"
                    break


def _zero_columns(values: NDArray[np.float32]) -> NDArray[np.intp]:
    """Every fifth hour of the first days rules out nearly all cells, at little cost."""
    maybe = np.flatnonzero(~values[:120:5].any(axis=0))
    return maybe[~values[:, maybe].any(axis=0)]
