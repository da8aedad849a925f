"""All regions' profiles in one Parquet file: `time, pv, wind`, one row group for each region.

The profiles of further generators follow as `further:<heading>`, empty where a region has none.
Where a region has no series for PV or wind, its column holds zeros and the notes say `absent`.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from h2map.files import FORMAT_VERSION, atomic
from h2map.profiles.series import Origin, Profile, Site
from h2map.tables.stored import read_notes

_FURTHER = "further:"
_MOST_WARNINGS = 10


def write_profiles(
    sites: Iterable[Site],
    origin: Origin,
    path: str | Path,
    further: Sequence[str] = (),
    review: Callable[[Profile, str], list[str]] | None = None,
) -> None:
    """Store sites as they come, so that only one is in memory.

    `review` gives the warnings for a profile and its name, which join those of `origin`.
    """
    factors = ["pv", "wind", *(_FURTHER + heading for heading in further)]
    schema = pa.schema({"time": pa.timestamp("ms")} | dict.fromkeys(factors, pa.float64()))
    index, groups = [], 0
    warnings: list[str] = []
    absent: dict[str, tuple[str, ...]] = {}
    with (
        atomic(path) as draft,
        pq.ParquetWriter(
            draft, schema, use_dictionary=False, column_encoding={"time": "DELTA_BINARY_PACKED"}
        ) as writer,
    ):
        for site in sites:
            profile = site.profile
            index.append(vars(site) | {"profile": groups if profile else None})
            if profile:
                columns = [profile.time.as_unit("ms"), profile.pv, profile.wind]
                columns += [
                    profile.further.get(name, pa.nulls(len(profile.time))) for name in further
                ]
                writer.write_table(pa.table(columns, names=schema.names).cast(schema))
                groups += 1
                if profile.absent:
                    absent[site.region] = profile.absent
                if review:
                    warnings += review(profile, f"The profile of {site.region}")
        if (more := len(warnings) - _MOST_WARNINGS) > 1:
            warnings[_MOST_WARNINGS:] = [f"The profiles have {more:,} more warnings of this kind."]
        origin = replace(origin, warnings=(*origin.warnings, *warnings))
        notes = {"format_version": FORMAT_VERSION, "origin": asdict(origin), "sites": index}
        writer.add_key_value_metadata({"h2map": json.dumps(notes | {"absent": absent})})


class ProfileStore:
    """Stored sites, read one at a time."""

    def __init__(self, path: str | Path) -> None:
        notes = read_notes(path)
        self.origin = Origin(**notes["origin"] | {"warnings": tuple(notes["origin"]["warnings"])})
        self._sites = {site["region"]: site for site in notes["sites"]}
        self._absent = notes.get("absent", {})  # files of earlier versions do not say
        self._file = pq.ParquetFile(path)

    @property
    def countries(self) -> dict[str, str]:
        """The country of each region, in stored order."""
        return {region: site["country"] for region, site in self._sites.items()}

    def __getitem__(self, region: str) -> Site:
        site = self._sites[region]
        if site["profile"] is None:
            return Site(**site)
        table = self._file.read_row_group(site["profile"], use_threads=False)
        time, pv, wind = (column.to_numpy() for column in table.columns[:3])
        further = {
            name.removeprefix(_FURTHER): table[name].to_numpy()
            for name in table.column_names[3:]
            if not table[name].null_count
        }
        absent = tuple(self._absent.get(region, ()))
        profile = Profile(pd.DatetimeIndex(time), pv, wind, further, absent)
        return Site(**site | {"profile": profile})

    def __iter__(self) -> Iterator[Site]:
        return (self[region] for region in self._sites)
