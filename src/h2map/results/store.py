"""A scenario's sized plants, with what any table or figure made from them must say."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import pandas as pd

from h2map.tables.stored import read_parquet, write_csv, write_parquet


@dataclass(frozen=True)
class Results:
    """The rows of `regions.csv`, and their sources in a few words each."""

    table: pd.DataFrame
    weather: str
    synthetic: bool
    boundaries: str
    wacc: str
    costs: str
    demand: str
    notes: list[str]
    warnings: list[str]

    @property
    def solved(self) -> pd.DataFrame:
        """The regions that have a plant, cheapest first."""
        optimal = self.table[self.table["status"] == "optimal"]
        return optimal.sort_values("lcoh_usd_per_kg", kind="stable")

    def publish(self, table: pd.DataFrame, path: str | Path) -> None:
        """Write a CSV file that derives from these results, naming the weather in each row."""
        write_csv(table.assign(weather=self.weather), path)

    def write(self, path: str | Path) -> None:
        """Store the results for later steps."""
        notes = {name: value for name, value in vars(self).items() if name != "table"}
        write_parquet(self.table, path, notes)

    @classmethod
    def read(cls, path: str | Path) -> Self:
        """Stored results."""
        table, notes = read_parquet(path)
        return cls(table, **notes)
