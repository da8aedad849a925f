"""Tables that h2map writes: CSV for users, Parquet with notes for its own later steps."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from h2map.files import FORMAT_VERSION, atomic, check_format

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def plain_text(value: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value


def csv_text(table: pd.DataFrame) -> str:
    """A table as CSV. Missing figures stay empty, and no text can run as a formula."""
    texts = table.select_dtypes(exclude=["number", "bool"])
    table = table.assign(**{name: texts[name].astype(object).map(plain_text) for name in texts})
    return table.to_csv(index=False, float_format="%.10g", lineterminator="\n")


def write_csv(table: pd.DataFrame, path: str | Path) -> None:
    """Write UTF-8 CSV with a `format_version` column."""
    with atomic(path) as draft:
        draft.write_bytes(csv_text(table.assign(format_version=FORMAT_VERSION)).encode())


def read_csv(path: str | Path, texts: Sequence[str]) -> pd.DataFrame:
    """A table that `write_csv` wrote, with the columns `texts` as they were before."""
    table = pd.read_csv(path, dtype=dict.fromkeys(texts, str), keep_default_na=False, na_values="")
    for name in table.columns.intersection(texts):
        table[name] = table[name].fillna("").map(original_text)
    check_format(next(iter(table.get("format_version", [None])), FORMAT_VERSION), path)
    return table


def original_text(text: str) -> str:
    """Text without the apostrophe that `plain_text` put before it."""
    return text[1:] if plain_text(text[1:]) == text != "" else text


def _with_notes(schema: pa.Schema, notes: Mapping[str, Any]) -> pa.Schema:
    """`schema`, carrying `notes` and the format version."""
    content = json.dumps({"format_version": FORMAT_VERSION, **notes})
    return schema.with_metadata({**(schema.metadata or {}), b"h2map": content.encode()})


def write_parquet(table: pd.DataFrame, path: str | Path, notes: Mapping[str, Any]) -> None:
    """Store a table together with what must be said of it."""
    arrow = pa.Table.from_pandas(table, preserve_index=False)
    with atomic(path) as draft:
        pq.write_table(arrow.cast(_with_notes(arrow.schema, notes)), draft)


def read_notes(path: str | Path) -> dict[str, Any]:
    """The notes of a stored table, once its format version is checked."""
    notes = json.loads((pq.read_metadata(path).metadata or {}).get(b"h2map", b"{}"))
    check_format(notes.pop("format_version", None), path)
    return notes


def read_parquet(
    path: str | Path, columns: list[str] | None = None
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """A stored table and its notes."""
    notes = read_notes(path)
    return pq.ParquetFile(path).read(columns).to_pandas(), notes


@dataclass(frozen=True)
class StoredTable:
    """A table that is stored with a subclass's other fields as its notes."""

    table: pd.DataFrame

    def write(self, path: str | Path) -> None:
        """Store it for later steps."""
        notes = {name: value for name, value in vars(self).items() if name != "table"}
        write_parquet(self.table, path, notes)

    @classmethod
    def read(cls, path: str | Path) -> Self:
        """What `write` stored."""
        table, notes = read_parquet(path)
        return cls(table, **notes)
