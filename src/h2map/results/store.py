"""A scenario's sized plants, with what any table or figure made from them must say."""

import difflib
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from h2map.errors import H2mapError, InputError
from h2map.files import safe_name
from h2map.parts.part import GAS, Part
from h2map.results.columns import parts_in, product_of
from h2map.results.land import is_limited, with_flag_as_text
from h2map.results.product import Product
from h2map.tables.stored import StoredTable, write_csv

SYNTHETIC = "SYNTHETIC DATA: made up as a demonstration. Do not quote."


@dataclass(frozen=True)
class Results(StoredTable):
    """The rows of `regions.csv`, and their sources in a few words each."""

    weather: str
    synthetic: bool
    boundaries: str
    wacc: str
    costs: str
    demand: str
    kwh_per_kg: float
    notes: list[str]
    warnings: list[str]

    @property
    def product(self) -> str:
        """What the plants make."""
        return product_of(self.table)

    @property
    def made(self) -> Product:
        """What the plants make, with the columns and the unit of its cost."""
        if self.product == GAS:
            return Product(GAS, self.kwh_per_kg)
        costs = self.table.reindex(columns=["cost_usd_per_t", "cost_usd_per_mwh"]).astype(float)
        mwh_per_t = costs["cost_usd_per_t"] / costs["cost_usd_per_mwh"]
        return Product(self.product, float(mwh_per_t.median()))

    @property
    def parts(self) -> list[Part]:
        """The parts of the cost, those that a `customise` function added included."""
        return parts_in(self.table.columns, self.product)

    @property
    def kind_of_plant(self) -> str:
        """The plant in a word or two."""
        return "grid-linked plant" if "grid_mw" in self.table else "off-grid plant"

    @property
    def solved(self) -> pd.DataFrame:
        """The regions that have a plant, cheapest first."""
        optimal = self.table[self.table["status"] == "optimal"]
        return optimal.sort_values(self.made.cost_column, kind="stable")

    @property
    def limited(self) -> list[str]:
        """The ids of the regions whose plant the land changes or rules out."""
        return list(self.table["region"][is_limited(self.table)])

    def row(self, wanted: str | None = None) -> pd.Series:
        """The row of a solved region, given by its id, file name or name, or of the cheapest."""
        table = self.table
        if wanted is None:
            if self.solved.empty:
                first = table.iloc[0]
                raise H2mapError(
                    f"No region has a plant. {first['region']} is {first['status']}: "
                    f"{first['reason']} See regions.csv for the others."
                )
            return self.solved.iloc[0]
        keys = (table["region"], table["region"].map(safe_name), table["name"].map(safe_name))
        matches = (table[key.isin([wanted, safe_name(wanted)])] for key in keys)
        row = next((rows.iloc[0] for rows in matches if len(rows) == 1), None)
        if row is None:
            near = difflib.get_close_matches(wanted, table["region"], n=1, cutoff=0)
            raise InputError(f"No region has the id {wanted}. Did you mean {safe_name(near[0])}?")
        if row["status"] != "optimal":
            raise InputError(f"{wanted} has no plant, as it is {row['status']}: {row['reason']}")
        return row

    def publish(self, table: pd.DataFrame, path: str | Path) -> None:
        """Write a CSV file that derives from these results, naming the weather in each row."""
        write_csv(with_flag_as_text(table).assign(weather=self.weather), path)
