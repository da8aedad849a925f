"""The profiles in one of the user's tables, or in a pair: one for PV and one for wind."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from h2map.config.economics import ProfileSettings
from h2map.errors import InputError
from h2map.profiles.factors import Series, capacity_factors, ninja_factors, pvgis_factors
from h2map.profiles.layouts import WANTED, Source, read_layout
from h2map.profiles.series import Profile
from h2map.tables.counts import has_dates, hour_column, in_counted_order
from h2map.tables.table import Table
from h2map.tables.text import listing, quote, words
from h2map.tables.times import Times, read_hours


class ProfileTable:
    """The regions of a table and of its partner, if that holds the technology it lacks."""

    def __init__(self, path: Path, partners: Sequence[Path], settings: ProfileSettings) -> None:
        self.path, self._settings = path, settings
        self._hours: dict[Source, tuple[Table, Times]] = {}
        self._layout = read_layout(path, settings.columns)
        if {"pv", "wind"} <= {part for parts in self._layout.values() for part in parts}:
            return
        if len(partners) > 1:
            names = listing(other.name for other in partners)
            raise InputError(
                f"{path} lacks PV or wind, and several files could supply it: {names}. "
                "Keep only one of those files."
            )
        for partner in partners:
            for region, parts in read_layout(partner, settings.columns).items():
                own = self._layout.setdefault(region, {})
                if twice := [part for part in parts if part in own]:
                    both = f"{path} and {partner.name} both hold {listing(twice)}"
                    raise InputError(f"{both}. Keep one.")
                own.update(parts)

    @property
    def labels(self) -> list[str]:
        """The regions, as `words`."""
        return list(self._layout)

    def spellings(self) -> dict[str, list[str]]:
        """The labels that each `key` may mean. PyPSA numbers its buses, as in North 0."""
        numbered = defaultdict(list)
        for label in self._layout:
            numbered[key(re.sub(r"( 0)+$", "", label))].append(label)
        return numbered | {key(label): [label] for label in self._layout}

    def choose(self, region: str | None) -> str:
        """The label of the region that the user chose, or of the only one."""
        if self.labels == [""] or (region is None and len(self.labels) == 1):
            return self.labels[0]
        found = self.spellings().get(key(region), []) if region else []
        if len(found) == 1:
            return found[0]
        lack = f"has no region {quote(region)}" if region else "holds several regions"
        raise InputError(
            f"{self.path} {lack}. Choose one of {listing(map(quote, self.labels), 20)}, "
            f'as in --set "profiles.region={self.labels[0]}".'
        )

    def profile(self, label: str) -> Profile:
        """A region's profile. A technology without a series gives nothing, and is not built."""
        by_source: dict[Source, dict[str, int]] = defaultdict(dict)
        for part, ((source, column), *others) in self._layout[label].items():
            if others:
                names = source.table.headings([column, *(i for _, i in others)])
                raise InputError(
                    f"{source.table.name}: the columns {names} mean the same. Keep only one of "
                    "them."
                )
            by_source[source][part] = column
        series: dict[str, Series] = {}
        times = []
        for source, columns in by_source.items():
            table, time = self._in_order(source)
            series |= self._factors(table, columns)
            times.append(time)
        if not all(np.array_equal(times[0], time) for time in times):
            files = listing(dict.fromkeys(source.table.name for source in by_source))
            raise InputError(
                f"The series in {files} cover different hours. Export the same hours for each."
            )
        further = {name: series[name] for name in self._settings.columns if name in series}
        pv, wind = (series.get(part, np.zeros(len(times[0]))) for part in ("pv", "wind"))
        absent = tuple(part for part in ("pv", "wind") if part not in series)
        return Profile(pd.DatetimeIndex(times[0]), pv, wind, further, absent)

    def _factors(self, table: Table, columns: dict[str, int]) -> dict[str, Series]:
        part, column = next(iter(columns.items()))
        if self.labels == [""] and words(table.header[column]) == "electricity":
            return {part: ninja_factors(table)}
        if self.labels == [""] and words(table.header[column]) == "p":
            return {part: pvgis_factors(table)}
        return capacity_factors(table, columns, self._settings.unit)

    def _in_order(self, source: Source) -> tuple[Table, Times]:
        """A source's rows in order of time, and their hours. All regions of a wide table share."""
        if source.rows is not None:
            return self._timed(source.table.keep(source.rows))
        if source not in self._hours:
            self._hours[source] = self._timed(source.table)
        return self._hours[source]

    def _timed(self, table: Table) -> tuple[Table, Times]:
        offset = self._settings.utc_offset
        if has_dates(table):
            is_pvgis = "(kwp)" in table.title.lower()  # whose times are in UTC
            return read_hours(table, 0 if is_pvgis else offset, "profiles.utc_offset")
        if hour_column(table) is None:
            raise InputError(f"{table.name} has no times or count of hours. It needs {WANTED}.")
        table = in_counted_order(table)
        start = np.datetime64("2020" if len(table.rows) == 8784 else "2019", "h")
        hours = start + np.arange(len(table.rows)) - int(np.ceil(offset or 0))
        return table, hours.astype("datetime64[ns]")


def key(name: str) -> str:
    """A region's id or name for matching. Spaces count only between digits: 1 11 is not 11 1."""
    return re.sub(r"(?<!\d) | (?!\d)", "", words(name))
