"""A user's ERA5 files, in any mix of formats, joined into one checked weather."""

import shutil
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Container, Iterable, Sequence
from pathlib import Path, PurePosixPath

import numpy as np
import pandas as pd

from h2map.config.weather import DEFAULT_ROUGHNESS_M
from h2map.errors import InputError
from h2map.weather import shear
from h2map.weather.hours import check_hours, period, season_warnings, spell
from h2map.weather.layer import NATIVE_STEP_DEG, Layer, Positions
from h2map.weather.paths import MAX_FILES, SUFFIXES
from h2map.weather.source import (
    FIELDS,
    OPTIONAL_FIELDS,
    SHEAR_FIELDS,
    Cells,
    Fields,
    Weather,
    WeatherGrid,
    stand_in_warnings,
)
from h2map.weather.synthetic import WARNING

#: A year of the eight fields for the whole earth at 0.25° is 290 GB in single precision.
MAX_UNZIPPED_BYTES = 500 * 10**9


def open_files(paths: Iterable[str | Path], years: Sequence[int] | None = None) -> Weather:
    """The weather in NetCDF, GRIB or zip files, which may be split by time and by field.

    `years` keeps only those years; None keeps every hour. No values are read yet.
    """
    files = list(dict.fromkeys(map(Path, paths)))
    if not files:
        raise InputError(
            "weather.source names no file. Give a file, a folder or a pattern like *.nc."
        )
    where = str(files[0]) if len(files) == 1 else f"{files[0]} to {files[-1].name}"
    scratch = Scratch()
    layers = [layer for path in files for layer in scan(path, str(path), scratch)]
    present = {layer.field for layer in layers}
    if "fsr" in present or not present.issuperset(SHEAR_FIELDS):
        layers = [layer for layer in layers if layer.field not in SHEAR_FIELDS]
    _check_fields(layers, where)
    time = _select_hours(layers, years, where)
    return _FileWeather([x for x in layers if x.time.isin(time).any()], time, where, scratch)


class Scratch:
    """Temporary folders for what zips hold, removed together with the weather that reads them."""

    def folder(self) -> Path:
        folder = tempfile.mkdtemp(prefix="h2map-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return Path(folder)


class _FileWeather(Weather):
    def __init__(
        self, layers: list[Layer], time: pd.DatetimeIndex, where: str, scratch: Scratch
    ) -> None:
        _check_fields(layers, where)
        self.grid = _common_grid(layers)
        self.time = time
        self.synthetic = any(layer.synthetic for layer in layers)
        kind = "synthetic weather" if self.synthetic else "ERA5"
        self.label = f"{kind} at {self.grid.step_lon:.3g}°"
        self._scratch = scratch
        #: For each field, its layers, and where in `time` each of their hours belongs.
        self._placed: dict[str, list[tuple[Layer, Positions]]] = {}
        for layer in layers:
            self._placed.setdefault(layer.field, []).append((layer, time.get_indexer(layer.time)))
        for field, placed in self._placed.items():
            _check_each_hour_once(field, placed, time, where)
        made_up = (WARNING,) if self.synthetic else ()
        self.warnings = (*made_up, *_assumptions(self._placed, self.grid), *season_warnings(time))
        self.file_starts = tuple({layer.time.min() for layer in layers})

    def file_of(self, field: str, hour: pd.Timestamp) -> str:
        layers = [layer for layer, _ in self._placed[field]]
        return next((layer for layer in layers if hour in layer.time), layers[0]).name

    def read(self, hours: slice, cells: Cells) -> Fields:
        cells = np.asarray(cells, dtype=np.int64)
        wanted = pd.RangeIndex(len(self.time))[hours]
        fields = {}
        for field, placed in self._placed.items():
            fields[field] = np.full((len(wanted), len(cells)), np.nan, dtype=np.float32)
            for layer, places in placed:
                rows = wanted.get_indexer(places)
                positions = np.flatnonzero(rows >= 0)
                if positions.size and cells.size:
                    fields[field][rows[positions]] = layer.read(positions, cells)
        if "u10" in fields:
            low = np.hypot(fields.pop("u10"), fields.pop("v10"))
            high = np.hypot(fields["u100"], fields["v100"])
            fields["fsr"] = shear.roughness_m(low, 10, high, 100)
        return fields


def scan(path: Path, name: str, scratch: Scratch | None) -> list[Layer]:
    """The layers of a file, whose format is told by its first bytes and not by its name."""
    try:
        with path.open("rb") as file:
            magic = file.read(4)
    except OSError as error:
        raise InputError(
            f"{name} cannot be read: {error.strerror}. Check its path and permissions."
        ) from error
    # Each reader's library is slow to import, and most runs need only one.
    if magic == b"GRIB":
        from h2map.weather import grib

        return grib.scan(path, name)
    if magic.startswith((b"CDF", b"\x89HDF")):
        from h2map.weather import netcdf

        return netcdf.scan(path, name)
    if magic.startswith(b"PK") and scratch:
        members = _unzip(path, scratch.folder())
        return [x for inner, copy in members for x in scan(copy, f"{name} ({inner})", None)]
    from h2map.weather.site.formats import format_of

    if format_of(path):
        raise InputError(
            f"{name} holds the weather of one site, and weather.source needs ERA5 as NetCDF or "
            f"GRIB. To size a plant at that site, run: h2map site {name} --country CODE. "
            "For regions, set weather.source to open or cds."
        )
    fault = "is neither NetCDF nor GRIB" if magic else "is empty"
    raise InputError(f"{name} {fault}. If its download failed, fetch it again.")


def _unzip(path: Path, folder: Path) -> list[tuple[str, Path]]:
    """Copy a zip's weather files into `folder`. Gives the name and the copy of each."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = [m for m in archive.infolist() if _is_weather(PurePosixPath(m.filename))]
            size = sum(member.file_size for member in members)
            if len(members) > MAX_FILES or size > MAX_UNZIPPED_BYTES:
                raise InputError(
                    f"{path} is too large for a zip file: the limit is {MAX_FILES:,} files and "
                    f"{MAX_UNZIPPED_BYTES / 1000000000.0:g} GB. Unpack it, and name its files."
                )
            if size > shutil.disk_usage(folder).free:
                raise InputError(
                    f"{path} unpacks to {size / 1e9:.1f} GB, more than {folder.parent} has free. "
                    "Set TMPDIR to a larger disk, or unpack it and name its files."
                )
            copies = [(m.filename, folder / str(number)) for number, m in enumerate(members)]
            for member, (_, copy) in zip(members, copies, strict=True):
                with archive.open(member) as packed, copy.open("wb") as unpacked:
                    shutil.copyfileobj(packed, unpacked)
            return copies
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"{path} cannot be unpacked ({error}). Fetch it again.") from error


def _is_weather(member: PurePosixPath) -> bool:
    return member.suffix.lower() in SUFFIXES and not member.name.startswith(".")


def _check_fields(layers: list[Layer], where: str) -> None:
    present = {layer.field for layer in layers} | {"fsr", *OPTIONAL_FIELDS}
    if missing := [f"{field} ({FIELDS[field]})" for field in FIELDS if field not in present]:
        raise InputError(
            f"{where}: the weather lacks {', '.join(missing)}. "
            "Add files that hold these, and give a folder or a pattern like *.nc "
            "as weather.source."
        )


def _select_hours(layers: list[Layer], years: Sequence[int] | None, where: str) -> pd.DatetimeIndex:
    time = pd.DatetimeIndex(np.unique(np.concatenate([layer.time for layer in layers])))
    if time.empty:
        raise InputError(f"{where}: the weather has no hours. Fetch it again.")
    if years:
        if missing := sorted(set(years) - set(time.year)):
            raise InputError(
                f"{where}: the weather has no hour of {', '.join(map(str, missing))}; it covers "
                f"{period(time)}. Change weather.years, or set it to null to use every hour."
            )
        time = time[time.year.isin(years)]
    check_hours(time, where)
    return time


def _common_grid(layers: list[Layer]) -> WeatherGrid:
    first = layers[0]
    for layer in layers:
        if layer.grid != first.grid and not layer.grid.matches(first.grid):
            raise InputError(
                f"The weather's grids differ: {first.name} has {first.grid}, but {layer.name} "
                f"has {layer.grid}. Download all files for the same area and grid."
            )
    return first.grid


def _check_each_hour_once(
    field: str, placed: list[tuple[Layer, Positions]], time: pd.DatetimeIndex, where: str
) -> None:
    counts = np.bincount(np.concatenate([p[p >= 0] for _, p in placed]), minlength=len(time))
    if (missing := time[counts == 0]).size:
        raise InputError(
            f"{where}: {field} is missing for {len(missing):,} hours, from {spell(missing[0])} to "
            f"{spell(missing[-1])}. Add them, or choose complete years with weather.years."
        )
    if counts.max() > 1:
        hour = int((counts > 1).argmax())
        names = [layer.name for layer, places in placed if hour in places]
        raise InputError(
            f"{field} at {spell(time[hour])} occurs more than once, in {' and '.join(names[:2])}. "
            "Give each hour of each field once."
        )


def _assumptions(fields: Container[str], grid: WeatherGrid) -> list[str]:
    """What stands in for things that the files do not say."""
    notes = stand_in_warnings(fields)
    if "u10" in fields:
        notes.append(
            "The weather has no surface roughness (fsr), so it is computed from the wind at 10 "
            "and 100 m."
        )
    elif "fsr" not in fields:
        notes.append(
            "The weather has no surface roughness (fsr), so the ground's roughness is the setting "
            f"wind.roughness_m ({DEFAULT_ROUGHNESS_M} m unless you set it)."
        )
    if grid.size == 1:
        notes.append(f"The weather is one point, taken as a cell {NATIVE_STEP_DEG}° wide.")
    return notes
