"""Large CSV files, held column by column: as rows of Python text they would take gigabytes."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, cast

from h2map.tables import sheets
from h2map.tables.sheets import Cell
from h2map.tables.table import HeaderTest, Table, read_table, table_in
from h2map.tables.text import MAX_TEXT_BYTES, read_bytes

#: A smaller file is read as quickly row by row.
LARGE_BYTES = 5_000_000
_START_BYTES = 2_000_000


@dataclass(frozen=True)
class _Rows:
    """The rows at `positions` of pyarrow's columns of text."""

    columns: list[Any]
    positions: Any

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, row: int) -> list[Cell]:
        return [column[self.positions[row]].as_py() for column in self.columns]


class _ByColumn(Table):
    def cells(self, column: int) -> list[Cell]:
        rows = cast(_Rows, self.rows)
        return list(rows.columns[column].take(rows.positions).to_numpy(zero_copy_only=False))

    def keep(self, chosen: Iterable[int]) -> Table:
        rows, chosen = cast(_Rows, self.rows), list(chosen)
        kept: Any = _Rows(rows.columns, rows.positions[chosen])
        return replace(self, rows=kept, row_numbers=[self.row_numbers[i] for i in chosen])

    def check_width(self) -> None:
        """pyarrow has found all rows equally wide."""


def read_large_table(path: Path, is_header: HeaderTest, wanted: str) -> Table:
    """As `read_table`, but UTF-8 text whose rows are equally wide may have up to 500 MB."""
    data = read_bytes(path, MAX_TEXT_BYTES) if _is_large_text(path) else b""
    end = data.rfind(b"\n", 0, _START_BYTES)
    if end > 0:
        import numpy as np
        import pyarrow as pa
        from pyarrow import csv

        start = table_in(data[:end], path, is_header, wanted)
        names, first = [str(i) for i in range(len(start.rows[-1]))], start.row_numbers[0]
        try:
            columns = csv.read_csv(
                pa.BufferReader(data),
                csv.ReadOptions(
                    use_threads=False, block_size=2**25, skip_rows=first - 1, column_names=names
                ),
                csv.ParseOptions(delimiter=start.separator),
                csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
            ).columns
        except pa.ArrowInvalid:
            columns = []
        if len(columns) == len(start.header):
            rows = _Rows([each.combine_chunks() for each in columns], np.arange(len(columns[0])))
            numbers = range(first, first + len(rows))
            fields: dict[str, Any] = vars(start) | {"rows": rows, "row_numbers": numbers}
            table = _ByColumn(**fields)
            if any(table.rows[-1]):
                return table
    return read_table(path, is_header, wanted)


def _is_large_text(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            start = file.read(100)
        is_text = b"\0" not in start and not sheets.is_workbook(start)
        return is_text and path.stat().st_size > LARGE_BYTES
    except OSError:
        return False
