"""What the conversion does differently from cell to cell, and the table that reports it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from h2map.tables.stored import StoredTable, write_csv


@dataclass(frozen=True)
class Adjustment(StoredTable):
    """The rows of `bias.csv`, ascending by cell within a technology, and what outputs must say."""

    weather: str
    #: Names the atlases. Empty if only turbines are chosen.
    correction: str
    synthetic: bool
    warnings: list[str]

    def of(self, technology: str, column: str) -> NDArray:
        """A column of the rows of `pv` or `wind`."""
        return self.table.loc[self.table["technology"] == technology, column].to_numpy()

    def factors(self, technology: str) -> NDArray[np.float32]:
        """What multiplies PV output or wind speed in each cell."""
        return self.of(technology, "factor").astype(np.float32)

    def publish(self, path: str | Path) -> None:
        """Write `bias.csv`."""
        weather = "; ".join(filter(None, [self.weather, self.correction]))
        write_csv(self.table.drop(columns="turbine_index").assign(weather=weather), path)
