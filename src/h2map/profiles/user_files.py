"""Hourly capacity factors from the user's own files. They are final: nothing corrects them."""

import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2map.config.economics import ProfileSettings
from h2map.errors import InputError
from h2map.files import locate, safe_name
from h2map.profiles.series import Profile, Site
from h2map.tables.numbers import from_percent, read_numbers, says_percent
from h2map.tables.table import Table, read_table
from h2map.tables.text import listing, words
from h2map.tables.times import Times, is_time, read_hours

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
MAX_FILES = 100_000
#: How far rounding may have taken a capacity factor beyond 0 or 1.
ROUNDING = 1e-6

Series = NDArray[np.float64]

_FILLER = re.compile(r"%|\b(cf|capacity|factors?|profile|pu|p u|in|percent|pct|fraction)\b")
_HEADINGS = {"pv": "pv|solar|solar pv", "wind": "wind|onwind|onshore wind|wind onshore"}
_PART = re.compile(r"(?<![a-z])(pv|solar|wind)(?![a-z])", re.IGNORECASE)
_PAIRED = re.compile(r"(.+)[-_. ](?:pv|solar|wind)")
_NINJA_CAPACITY = re.compile(r"\bcapacity\W+(\d[\d.]*(?:e\+?\d+)?)", re.IGNORECASE)
_WANTED = "time, pv and wind (capacity factors, with zeros for one that is not to be built)"


def read_profile(path: str | Path, settings: ProfileSettings | None = None) -> Profile:
    """The profile in a file with the columns time, pv and wind.

    A file with one technology, such as an export of renewables.ninja, is read together with
    its partner, whose name has wind for pv or the other way round.
    """
    path, settings = locate(path), settings or ProfileSettings()
    time, series = _read_file(path, settings)
    held = [part for part in _HEADINGS if part in series]
    if len(held) == 1:
        partner = _partner(path, *held)
        partner_time, rest = _read_file(partner, settings)
        if twice := [name for name in series if name in rest]:
            raise InputError(f"{path} and {partner.name} both hold {listing(twice)}. Keep one.")
        if not np.array_equal(time, partner_time):
            raise InputError(f"{path} and {partner.name} cover different hours. Export the same.")
        series |= rest
    further = {name: series[name] for name in settings.columns if name in series}
    return Profile(pd.DatetimeIndex(time), series["pv"], series["wind"], further)


def profile_files(folder: str | Path) -> list[Path]:
    """The tables in a folder, without hidden files and Excel's lock files."""
    folder = locate(folder)
    try:
        paths = [path for path in folder.iterdir() if path.suffix.lower() in SUFFIXES]
    except OSError as error:
        raise InputError(
            f"The folder of profiles {folder} cannot be read ({error.strerror}). Check the path."
        ) from None
    if len(paths) > MAX_FILES:
        raise InputError(f"{folder} exceeds the limit of {MAX_FILES:,} tables. Split the study.")
    return sorted(path for path in paths if not path.name.startswith((".", "~$")))


def folder_sites(
    regions: pd.DataFrame, settings: ProfileSettings
) -> tuple[Iterator[Site], list[str]]:
    """A site for each region, read when it is asked for, and warnings of files with no region.

    `regions` has the columns region, name, country and area_km2. A region whose file is
    missing or bad has no profile, and the reason.
    """
    if settings.folder is None:
        raise InputError("profiles needs a folder, as in profiles: {folder: my-profiles}.")
    paths = profile_files(settings.folder)
    if not paths:
        raise InputError(f"{settings.folder} holds no profiles. Add a <region id>.csv per region.")
    files, strays = _match(paths, [str(id_) for id_ in regions["region"]])

    def sites() -> Iterator[Site]:
        rows = regions[["region", "name", "country", "area_km2"]].itertuples(index=False)
        for id_, name, country, area_km2 in rows:
            try:
                profile, reason = _read_region(str(id_), files[str(id_)], settings), ""
            except InputError as error:
                profile, reason = None, str(error)
            yield Site(str(id_), name, country, float(area_km2), float(area_km2), profile, reason)

    return sites(), [f"{path} matches no region, and is not used." for path in strays]


def _match(paths: list[Path], ids: list[str]) -> tuple[dict[str, list[Path]], list[Path]]:
    """Each region's files, and the files of none. An id's own letter case wins over another."""
    exact = {name: id_ for id_ in ids for name in (safe_name(id_), id_)}
    folded = {_fold(name): id_ for name, id_ in exact.items()}
    files: dict[str, list[Path]] = {id_: [] for id_ in ids}
    strays: list[Path] = []
    for path in paths:
        id_ = exact.get(path.stem) or folded.get(_fold(path.stem))
        if id_ is None and (pair := _PAIRED.fullmatch(_fold(path.stem))):
            id_ = exact.get(path.stem[: len(pair[1])]) or folded.get(pair[1])
        (strays if id_ is None else files[id_]).append(path)
    return files, strays


def _fold(name: str) -> str:
    """macOS spells accents in file names its own way."""
    return unicodedata.normalize("NFC", name).casefold()


def _read_region(id_: str, paths: list[Path], settings: ProfileSettings) -> Profile:
    if not paths:
        raise InputError(f"{settings.folder} has no file {safe_name(id_)}.csv.")
    if len(paths) > 2 or (len(paths) == 2 and not _are_partners(*paths)):
        names = listing(path.name for path in paths)
        raise InputError(f"{settings.folder} has several files for {id_}: {names}. Keep one.")
    return read_profile(paths[0], settings)


def _part_in_name(path: Path) -> tuple[str, str] | None:
    """The technology that a file's name gives last, and the name without it."""
    found = list(_PART.finditer(path.stem))
    if not found:
        return None
    rest = path.stem[: found[-1].start()] + path.stem[found[-1].end() :]
    # renewables.ninja marks the names of bias-corrected exports.
    rest = re.sub(r"_(un)?corrected$", "", _fold(rest))
    return "wind" if found[-1][0].lower() == "wind" else "pv", rest


def _are_partners(one: Path, other: Path) -> bool:
    first, second = _part_in_name(one), _part_in_name(other)
    return bool(first and second and first[0] != second[0] and first[1] == second[1])


def _partner(path: Path, part: str) -> Path:
    found = [other for other in profile_files(path.parent) if _are_partners(path, other)]
    if len(found) != 1:
        lacking = "wind" if part == "pv" else "pv"
        raise InputError(
            f"{path} has no column {lacking}. Add one (of zeros if none is to be built), "
            "or keep one pair of files named like site_pv.csv and site_wind.csv."
        )
    return found[0]


def _part_of(heading: str) -> str | None:
    rest = " ".join(_FILLER.sub("", heading).split())
    return next((part for part, names in _HEADINGS.items() if re.fullmatch(names, rest)), None)


def _is_header(row: list[str]) -> bool:
    """pandas writes an index of times without a heading."""
    output = any(_part_of(heading) or heading == "electricity" for heading in row)
    return output and (not row[0] or any(map(is_time, row)))


def _read_file(path: Path, settings: ProfileSettings) -> tuple[Times, dict[str, Series]]:
    table = read_table(path, _is_header, _WANTED)
    table, time = read_hours(table, settings.utc_offset, "profiles.utc_offset")
    table.find(lambda heading: _part_of(heading) == "pv")  # refuses a repeated column
    table.find(lambda heading: _part_of(heading) == "wind")
    columns = {part: i for i, text in enumerate(table.header) if (part := _part_of(words(text)))}
    if not columns:
        return time, _ninja_series(table)
    for name in settings.columns:
        if (found := _further_column(table, name)) is not None:
            columns.setdefault(name, found)
    return time, _capacity_factors(table, columns, settings.unit)


def _further_column(table: Table, name: str) -> int | None:
    """The column of this heading, with or without words such as `cf` around it."""
    exact = table.find(words(name))
    if exact is not None:
        return exact
    return table.find(lambda heading: _FILLER.sub("", heading).split() == words(name).split())


def _ninja_series(table: Table) -> dict[str, Series]:
    """The column `electricity`, in kW, over the capacity that the export's title rows give."""
    titled = re.search(r"renewables\.ninja\W+(solar|wind)", table.title, re.IGNORECASE)
    named = _part_in_name(table.path)
    if titled:
        part = "wind" if titled[1].lower() == "wind" else "pv"
    elif named:
        part = named[0]
    else:
        raise InputError(f"{table.name} does not say if it holds PV or wind. It needs {_WANTED}.")
    capacity = _NINJA_CAPACITY.search(table.title)
    try:
        capacity_kw = float(capacity[1]) if capacity else 1.0
    except ValueError:
        capacity_kw = 0.0
    if not 0 < capacity_kw < np.inf:
        raise InputError(f"{table.name} gives no capacity above 0 in its title. Export it again.")
    column = table.column("electricity")
    values = read_numbers(table, column, small=capacity_kw < 1000).values / capacity_kw
    mend = "Keep the export's title rows, which give the capacity."
    return {part: _in_range(table, column, values, mend)}


def _capacity_factors(table: Table, columns: dict[str, int], unit: str) -> dict[str, Series]:
    numbers = {part: read_numbers(table, i, small=True) for part, i in columns.items()}
    bare = {part: np.where(each.percent, 0, each.values) for part, each in numbers.items()}
    in_percent = set(columns) if unit == "percent" else set()
    if unit == "auto":
        in_percent = _in_percent(table, columns, bare)
    series = {}
    for part, each in numbers.items():
        values = each.values
        if part in in_percent:
            values = np.where(each.percent, values, from_percent(values))
        mend = "Mend it, or set profiles.unit to fraction or percent."
        series[part] = _in_range(table, columns[part], values, mend)
    return series


def _in_percent(table: Table, columns: dict[str, int], bare: dict[str, Series]) -> set[str]:
    """The columns in percent. A few stray values above 1 do not make a file so."""
    labelled = {part for part, i in columns.items() if says_percent(table.header[i])}
    rest = np.concatenate([np.zeros(1), *(bare[part] for part in columns.keys() - labelled)])
    looks_so = rest.max() > 10 and (rest > 1).sum() > (rest > 0).sum() / 4
    chosen = set(columns) if looks_so else labelled
    for part in sorted(chosen):
        if 0 < bare[part].max() <= 1:
            raise InputError(
                f"{table.name} seems to be in percent, but {table.headings([columns[part]])} "
                "never exceeds 1. Use one unit for both columns, and set profiles.unit to it."
            )
    return chosen


def _in_range(table: Table, column: int, values: Series, mend: str) -> Series:
    bad = np.flatnonzero((values < -ROUNDING) | (values > 1 + ROUNDING))
    if len(bad):
        more = f" Nor are {len(bad) - 1} more." if len(bad) > 1 else ""
        problem = f"{table.texts(column)[bad[0]]} is not between no and full output.{more}"
        raise table.error(bad[0], column, f"{problem} {mend}")
    return np.clip(values, 0, 1)
