"""The unit of download: one month of the eight fields, for one box of cells."""

import calendar
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from h2map.weather.source import WeatherGrid

#: A year, and a month from 1 to 12.
Month = tuple[int, int]

_NAME = re.compile(r"lon(-?\d+(?:\.\d+)?)_lat(-?\d+(?:\.\d+)?)_(\d+)x(\d+)\.grib")


def months_of(years: Iterable[int]) -> list[Month]:
    """Every month of the years, in order."""
    return [(year, month) for year in sorted(set(years)) for month in range(1, 13)]


def month_folder(root: Path, resolution_deg: float, month: Month) -> Path:
    """Where the extracts of one month lie, whatever their area."""
    return root / f"{resolution_deg:.10g}deg" / f"{month[0]}-{month[1]:02d}"


@dataclass(frozen=True)
class Extract:
    """A month of cells whose centres lie on multiples of the resolution."""

    month: Month
    resolution_deg: float
    #: Counted in cells from longitude 0 and from the equator.
    columns: range
    rows: range

    @classmethod
    def of(cls, grid: "WeatherGrid", month: Month) -> "Extract":
        """The extract for a grid that `WeatherGrid.covering` made."""
        return cls._at(month, grid.step_lon, grid.first_lon, grid.first_lat, grid.n_lon, grid.n_lat)

    @classmethod
    def named(cls, name: str, resolution_deg: float, month: Month) -> "Extract | None":
        """The extract that a file's name stands for, or None for any other file."""
        if not (match := _NAME.fullmatch(name)):
            return None
        west, south, n_lon, n_lat = match.groups()
        return cls._at(month, resolution_deg, float(west), float(south), int(n_lon), int(n_lat))

    @classmethod
    def _at(
        cls, month: Month, step: float, west: float, south: float, n_lon: int, n_lat: int
    ) -> "Extract":
        column, row = round(west / step), round(south / step)
        return cls(month, step, range(column, column + n_lon), range(row, row + n_lat))

    @property
    def size(self) -> int:
        return len(self.columns) * len(self.rows)

    @property
    def days(self) -> int:
        return calendar.monthrange(*self.month)[1]

    @property
    def area(self) -> list[float]:
        """The outermost centres in the CDS's order: north, west, south, east."""
        edges = self.rows[-1], self.columns[0], self.rows[0], self.columns[-1]
        return [round(edge * self.resolution_deg, 5) for edge in edges]

    def path(self, root: Path) -> Path:
        """The finished file. Its name gives the south-west cell and the number of cells."""
        _, west, south, _ = self.area
        name = f"lon{west:.10g}_lat{south:.10g}_{len(self.columns)}x{len(self.rows)}.grib"
        return month_folder(root, self.resolution_deg, self.month) / name

    def holds(self, other: "Extract") -> bool:
        """Whether this has every cell of another extract of the same month and resolution."""
        return all(
            ours[0] <= theirs[0] and theirs[-1] <= ours[-1]
            for ours, theirs in [(self.columns, other.columns), (self.rows, other.rows)]
        )

    def __str__(self) -> str:
        return f"{self.month[0]}-{self.month[1]:02d}"
