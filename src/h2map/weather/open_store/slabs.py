"""The cache's files: the pinned snapshot, and a Parquet file for each slab of it."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from h2map.config.downloads import DownloadSettings
from h2map.errors import InputError
from h2map.files import FORMAT_VERSION, atomic, check_format
from h2map.weather.open_store.layout import Slab, Snapshot
from h2map.weather.source import Fields

#: Hours that are compressed together: two weeks, so that a month is read with little waste.
BLOCK_HOURS = 336


class Shelf:
    """The part of the cache that belongs to one store, so that two stores never mix."""

    def __init__(self, downloads: DownloadSettings) -> None:
        address = downloads.open_store.rstrip("/")
        if "://" not in address:
            address = Path(address).expanduser().resolve().as_posix()
        key = hashlib.sha256(address.encode()).hexdigest()[:8]
        self.folder = downloads.cache / "era5-open" / key
        self.pin_path = self.folder / "snapshot.json"
        self.start_afresh = f"To start again from the newest snapshot, move {self.folder} away."

    def pinned(self) -> Snapshot | None:
        """The snapshot that every slab comes from, once there is one."""
        if not self.pin_path.exists():
            return None
        try:
            notes = json.loads(self.pin_path.read_bytes())
            version, snapshot = notes["format_version"], notes["snapshot"]
        except (ValueError, TypeError, KeyError):
            raise InputError(f"{self.pin_path} is damaged. {self.start_afresh}") from None
        check_format(version, self.pin_path)
        return Snapshot(**snapshot)

    def pin(self, snapshot: Snapshot) -> None:
        notes = {"format_version": FORMAT_VERSION, "snapshot": asdict(snapshot)}
        with atomic(self.pin_path) as draft:
            draft.write_text(json.dumps(notes), encoding="utf-8")

    def path(self, snapshot: Snapshot, slab: Slab) -> Path:
        return self.folder / snapshot.id / "{}-{}-{}.parquet".format(*slab)


def write_slab(path: Path, fields: Fields, gaps: dict[str, str]) -> None:
    """Store arrays (hour, row, column). `gaps` says, by year, what is missing in them."""
    cells = next(iter(fields.values()))[0].size
    notes = {"format_version": FORMAT_VERSION, "cells": cells, "gaps": gaps}
    columns = {field: values.ravel() for field, values in fields.items()}
    with atomic(path) as draft:
        pq.write_table(
            pa.table(columns, metadata={"h2map": json.dumps(notes)}),
            draft,
            row_group_size=BLOCK_HOURS * cells,
            compression="zstd",
            use_dictionary=False,
            use_byte_stream_split=True,
            write_statistics=False,
            write_page_checksum=True,
        )


def read_gaps(path: Path) -> dict[str, str]:
    """What a slab lacks, by year."""
    with _opened(path) as (_, notes):
        return notes["gaps"]


def read_slab(path: Path, hours: np.ndarray, cells: np.ndarray) -> Fields:
    """Arrays (hour, cell), for positions within the slab."""
    blocks, block = np.unique(hours // BLOCK_HOURS, return_inverse=True)
    wanted = (block * BLOCK_HOURS + hours % BLOCK_HOURS)[:, None]
    with _opened(path) as (file, notes):
        table = file.read_row_groups(blocks.tolist(), use_threads=False)
    positions = wanted * notes["cells"] + cells
    return {field: table[field].to_numpy().take(positions) for field in table.column_names}


@contextmanager
def _opened(path: Path) -> Iterator[tuple[pq.ParquetFile, dict]]:
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            notes = json.loads(file.metadata.metadata[b"h2map"])
            check_format(notes["format_version"], path)
            yield file, notes
    except (pa.ArrowException, OSError, KeyError) as error:
        if isinstance(error, PermissionError):
            raise
        raise InputError(
            f"{path} is missing or damaged. Delete it if it is there, and run with --forceall, "
            "which downloads only what the cache lacks."
        ) from None
