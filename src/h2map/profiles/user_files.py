"""Hourly capacity factors from the user's own files. They are final: nothing corrects them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd

from h2map.config.economics import ProfileSettings
from h2map.errors import InputError
from h2map.files import locate, safe_name
from h2map.profiles.labels import part_in_name
from h2map.profiles.series import Profile, Site
from h2map.profiles.table_file import ProfileTable, key
from h2map.tables.text import listing, quote

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".json")
MAX_FILES = 100_000

_PAIRED = re.compile(r"(.+)[-_. ](?:pv|solar|wind)")

#: Reads the profile of the region with this id.
Reader = Callable[[str], Profile]


def read_profile(path: str | Path, settings: ProfileSettings | None = None) -> Profile:
    """The profile in a file, or that of `settings.region` if the file holds several.

    A file with one technology, such as an export of renewables.ninja, is read together with
    its partner, whose name has wind for pv or the other way round, if there is one.
    """
    path, settings = locate(path), settings or ProfileSettings()
    table = ProfileTable(path, _partners(path), settings)
    return table.profile(table.choose(settings.region))


def profile_files(folder: str | Path) -> list[Path]:
    """The tables in a folder, without hidden files and Excel's lock files.

    For one table, they are that table and its partner.
    """
    folder = locate(folder)
    if folder.is_file():
        return [folder, *_partners(folder)]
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
    is_pair = len(paths) == 2 and _are_partners(*paths) and len(strays) == 2
    is_named = locate(settings.folder).is_file()
    if is_named or is_pair:
        read, warnings = _from_table(ProfileTable(paths[0], paths[1:], settings), regions, is_named)
    else:
        warnings = [f"{path} matches no region, and is not used." for path in strays]

        def read(id_: str, /) -> Profile:
            return _read_region(id_, files[id_], settings)

    def sites() -> Iterator[Site]:
        rows = regions[["region", "name", "country", "area_km2"]].itertuples(index=False)
        for id_, name, country, area_km2 in rows:
            try:
                profile, reason = read(str(id_)), ""
            except InputError as error:
                profile, reason = None, str(error)
            yield Site(str(id_), name, country, float(area_km2), float(area_km2), profile, reason)

    return sites(), warnings


def _from_table(
    table: ProfileTable, regions: pd.DataFrame, is_named: bool
) -> tuple[Reader, list[str]]:
    """Match a table's series to the regions by id, or else by a name that only one region has.

    A table that the config names, and that names no region, serves a study of one region.
    """
    spellings = table.spellings()
    names = {str(id_): key(str(name)) for id_, name in regions[["region", "name"]].to_numpy()}
    counts = Counter(names.values())
    found = {
        id_: spellings.get(key(id_)) or (spellings.get(name, []) if counts[name] == 1 else [])
        for id_, name in names.items()
    }
    if table.labels == [""] and len(found) == 1 and is_named:
        found = {id_: [""] for id_ in found}
    used = {label for labels in found.values() for label in labels}
    strays = listing(quote(label) for label in table.labels if label not in used)
    if not used:
        has = "names no region" if table.labels == [""] else f"has only the regions {strays}"
        raise InputError(
            f"{table.path} {has}. Use the ids or names of the study's regions, "
            f"as in the heading {next(iter(names), 'North')}_pv."
        )

    def read(id_: str) -> Profile:
        if len(found[id_]) != 1:
            raise InputError(
                f"{table.path} has {'several' if found[id_] else 'no'} series for {id_}. "
                "Label one with this id, or with a name that no other region has."
            )
        return table.profile(found[id_][0])

    return read, [
        f"{table.path}: no region matches {strays}, so these series are not used."
    ] if strays else []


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
        if id_ is None and path.suffix.lower() == ".json":
            continue  # such as a file of notes on the tables
        (strays if id_ is None else files[id_]).append(path)
    for id_, own in files.items():  # a JSON file beside a table of the same name describes it
        tables = {path.stem for path in own if path.suffix.lower() != ".json"}
        files[id_] = [p for p in own if p.suffix.lower() != ".json" or p.stem not in tables]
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


def _are_partners(one: Path, other: Path) -> bool:
    first, second = part_in_name(one), part_in_name(other)
    return bool(first and second and first[0] != second[0] and _fold(first[1]) == _fold(second[1]))


def _partners(path: Path) -> list[Path]:
    if part_in_name(path) is None or not path.is_file():
        return []
    return [other for other in profile_files(path.parent) if _are_partners(path, other)]
