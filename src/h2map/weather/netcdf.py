"""ERA5 in NetCDF: as the Climate Data Store wrote it before and since 2024, or atlite's cutouts."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray
from scipy.io import netcdf_file
from xarray.backends import NetCDF4DataStore

from h2map.errors import InputError
from h2map.weather.layer import Axes, Layer, Positions
from h2map.weather.source import FIELDS, SHEAR_FIELDS, Cells
from h2map.weather.sun import SECONDS_PER_HOUR

#: The most values that are unpacked at once.
BLOCK_VALUES = 8_000_000
#: Over a century of hours. Axes are read whole, however small the file that declares them.
MAX_AXIS_LENGTH = 1_000_000

_AXES = {
    "time": ("valid_time", "time"),
    "lat": ("latitude", "lat", "y"),
    "lon": ("longitude", "lon", "x"),
}
_GRIB_NAMES = {"100u": "u100", "100v": "v100", "10u": "u10", "10v": "v10", "2t": "t2m"}
#: ERA5's units, then other spellings of them without spaces, stars and carets.
_SPEED, _ENERGY = ("m s**-1", "ms-1", "m/s"), ("J m**-2", "jm-2", "j/m2", "wm-2s")
_UNITS = dict.fromkeys(["ssrd", "ssr", "fdir", "tisr"], _ENERGY) | {
    "u100": _SPEED,
    "v100": _SPEED,
    "u10": _SPEED,
    "v10": _SPEED,
    "fsr": ("m", "m", "metre", "meter", "metres", "meters"),
    "t2m": ("K", "k", "kelvin", "degk"),
}

#: The variables that a field is made of, and how.
Recipe = tuple[tuple[str, ...], Callable[..., NDArray[np.float32]]]

_SUNLIGHT = ("influx_direct", "influx_diffuse")
#: Undoes what atlite derived. The wind's direction plays no part, so all of it is put in u100.
_CUTOUT: dict[str, Recipe] = {
    "u100": (("wnd100m",), np.asarray),
    "v100": (("wnd100m",), np.zeros_like),
    "fsr": (("roughness",), np.asarray),
    "ssrd": (_SUNLIGHT, lambda direct, diffuse: (direct + diffuse) * SECONDS_PER_HOUR),
    "ssr": (
        (*_SUNLIGHT, "albedo"),
        lambda direct, diffuse, albedo: (direct + diffuse) * (1 - albedo) * SECONDS_PER_HOUR,
    ),
    "fdir": (("influx_direct",), lambda direct: direct * SECONDS_PER_HOUR),
    "tisr": (("influx_toa",), lambda toa: toa * SECONDS_PER_HOUR),
    "t2m": (("temperature",), np.asarray),
}


def scan(path: Path, name: str) -> list[Layer]:
    """The fields of a NetCDF file, without their values."""
    _check_length(path, name)
    with _explained(name), closing(NetCDF4DataStore.open(str(path.resolve()))) as store:
        for axis, dimension in store.ds.dimensions.items():
            if len(dimension) > MAX_AXIS_LENGTH:
                raise InputError(
                    f"{name}: its axis {axis} has more than the limit of {MAX_AXIS_LENGTH:,} "
                    "steps. Cut the file to the study's area and years."
                )
        data = xr.open_dataset(store, engine="store", cache=False, decode_timedelta=False)
        recipes = _recipes(data, name)
        if not recipes:
            return []
        data = _standard_axes(data, name)
        for variables, _ in recipes.values():
            for variable in variables:
                _check_dimensions(data[variable], name)
        axes, time = Axes.of(data["lon"], data["lat"], name), _time(data, name)
        synthetic = str(data.attrs.get("synthetic", "")).lower() not in ("", "0", "false", "no")
    read = partial(_read, store, data, name, axes)
    return [
        Layer(name, field, axes.grid, time, synthetic, partial(read, recipe))
        for field, recipe in recipes.items()
    ]


def _check_length(path: Path, name: str) -> None:
    """Refuse a cut file of the classic format, whose lost end the NetCDF library reads as zeros."""
    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        if file.read(4) not in (b"CDF\1", b"CDF\2"):
            return
        file.seek(0)
        try:
            netcdf_file(file, mmap=True).close()
            return
        except (ValueError, TypeError, IndexError, KeyError, OverflowError):
            pass
    raise InputError(f"{name} is damaged or incomplete. Fetch it again.")


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} is damaged or incomplete ({error}). Fetch it again.") from error


def _recipes(data: xr.Dataset, name: str) -> dict[str, Recipe]:
    if "prepared_features" in data.attrs or {"wnd100m", "influx_direct"} & set(data.data_vars):
        modules = set(np.atleast_1d(data.attrs.get("module", "era5")).tolist())
        if others := sorted(m for m in modules if not m.startswith(("era5", "gebco"))):
            raise InputError(f"{name} is a cutout of {others[0]}. Use one made from ERA5 alone.")
        return {field: r for field, r in _CUTOUT.items() if set(r[0]) <= set(data.data_vars)}
    recipes: dict[str, Recipe] = {}
    for variable in map(str, data.data_vars):
        field = variable.lower()
        field = _GRIB_NAMES.get(field, field)
        if field in FIELDS or field in SHEAR_FIELDS:
            _check_units(data[variable], field, name)
            _check_height(data[variable], field, name)
            recipes[field] = ((variable,), np.asarray)
    return recipes


def _check_units(variable: xr.DataArray, field: str, name: str) -> None:
    units, (expected, *spellings) = str(variable.attrs.get("units", "")), _UNITS[field]
    if units and units.lower().translate(str.maketrans("", "", " *^")) not in spellings:
        raise InputError(f"{name}: {field} is in {units}. Give it in {expected}, as ERA5 has it.")


def _check_height(variable: xr.DataArray, field: str, name: str) -> None:
    """Wind at 10 m looks like a calmer place at 100 m: only its description gives it away."""
    title = str(variable.attrs.get("long_name", ""))
    if field in ("u100", "v100") and re.match(r"10[ -]?m", title) and "100" not in title:
        raise InputError(
            f"{name}: {field} is described as '{title}', but must be the wind at 100 m. Download "
            f"{FIELDS[field]}, or correct the long_name if you have scaled the wind to 100 m."
        )


def _standard_axes(data: xr.Dataset, name: str) -> xr.Dataset:
    """`data` with the dimensions time, lat and lon, even if it holds only one of any."""
    renames = {}
    for axis, spellings in _AXES.items():
        present = [s for s in spellings if s in data.variables and data[s].ndim <= 1]
        if not present:
            raise InputError(
                f"{name} has no axis named {' or '.join(spellings)}. "
                "Use hourly ERA5 on a regular grid, as it was downloaded."
            )
        chosen = next((s for s in present if s in data.dims), present[0])
        data = data.drop_vars([s for s in spellings if s != chosen], errors="ignore")
        if data[chosen].ndim and chosen not in data.dims:
            data = data.swap_dims({data[chosen].dims[0]: chosen})
        renames[chosen] = axis
    data = data.rename({old: new for old, new in renames.items() if old != new})
    if lacking := [axis for axis in _AXES if axis not in data.dims]:
        if any(data[axis].ndim for axis in lacking):
            raise InputError(f"{name} holds a list of points. Use a regular grid, or one point.")
        data = data.set_coords(lacking).expand_dims(lacking)
    return data


def _check_dimensions(variable: xr.DataArray, name: str) -> None:
    extra = [d for d, n in variable.sizes.items() if d not in (*_AXES, "expver") and n > 1]
    if extra or not set(_AXES) <= set(variable.dims):
        raise InputError(
            f"{name}: {variable.name} has the dimensions {', '.join(map(str, variable.dims))}. "
            "Use the hourly reanalysis, with one value for each time, latitude and longitude."
        )


def _time(data: xr.Dataset, name: str) -> pd.DatetimeIndex:
    time = data.indexes["time"]
    if not isinstance(time, pd.DatetimeIndex) or time.hasnans:
        raise InputError(
            f"{name}: its times are not dates of the standard calendar. "
            "Use hourly ERA5 as it was downloaded."
        )
    return time.round("s").as_unit("ns").rename(None)


def _read(
    store: NetCDF4DataStore,
    data: xr.Dataset,
    name: str,
    axes: Axes,
    recipe: Recipe,
    positions: Positions,
    cells: Cells,
) -> NDArray[np.float32]:
    variables, combine = recipe
    # xarray opens a closed file again when it must. Closing it frees the library's caches.
    with _explained(name), closing(store):
        return combine(*(_pick(data[v], positions, *axes.locate(cells)) for v in variables))


def _pick(
    variable: xr.DataArray, positions: Positions, rows: Positions, columns: Positions
) -> NDArray[np.float32]:
    """Values (hour, cell), read as blocks of the least box that holds the cells."""
    top, left = rows.min(), columns.min()
    box = variable.isel(lat=slice(top, rows.max() + 1), lon=slice(left, columns.max() + 1))
    box = box.isel({d: 0 for d in box.dims if d not in (*_AXES, "expver")})
    points = (rows - top) * box.sizes["lon"] + columns - left
    block_hours = max(1, BLOCK_VALUES * box.sizes["time"] // box.size)
    values = np.empty((len(positions), len(rows)), dtype=np.float32)
    starts = np.flatnonzero(np.diff((positions - positions[0]) // block_hours, prepend=-1))
    for block in np.split(np.arange(len(positions)), starts[1:]):
        wanted = positions[block]
        slab = box.isel(time=slice(wanted[0], wanted[-1] + 1)).load()
        maps = slab.transpose(..., *_AXES).to_numpy()
        picked = maps.reshape(*maps.shape[:-2], -1).take(points, axis=-1)
        values[block] = _merge_versions(picked)[wanted - wanted[0]]
    return values


def _merge_versions(values: NDArray[np.floating]) -> NDArray[np.floating]:
    """Final ERA5 where a file has it, else the preliminary data that follow it along expver."""
    merged, *others = values.reshape(-1, *values.shape[-2:])
    for other in others:
        merged = np.where(np.isnan(merged), other, merged)
    return merged
