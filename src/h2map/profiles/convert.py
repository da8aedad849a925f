"""Weather to capacity factors, by atlite's own models, for just the cells that regions need."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from atlite.convert import convert_pv, convert_wind
from atlite.pv.orientation import get_orientation
from atlite.resource import get_solarpanelconfig, get_windturbineconfig
from numpy.typing import ArrayLike, NDArray

from h2map.config.weather import FixedOrientation, PvSettings, WindSettings
from h2map.parallel import track
from h2map.profiles.cells import Factors, Part, write_part
from h2map.profiles.series import Origin
from h2map.weather import sun
from h2map.weather.devices import check_devices
from h2map.weather.source import Cells, Fields, Weather

#: Hours × cells read at once: large, because files are compressed in large chunks.
READ_VALUES = 6_000_000
#: Hours × cells converted at once: small, because atlite holds dozens of arrays of this size.
CONVERT_VALUES = 750_000

#: Values beyond these are fill values or other units, and count as missing. The lower ends
#: leave room for the small negative numbers that packing brings.
POSSIBLE = dict.fromkeys(["ssrd", "ssr", "fdir", "tisr"], (-900.0, 5.5e6)) | {
    "u100": (-150.0, 150.0),
    "v100": (-150.0, 150.0),
    "fsr": (-0.01, 20.0),
    "t2m": (150.0, 350.0),
}
#: What atlite takes where packing has made the roughness negative: that of open sea.
SEA_ROUGHNESS_M = 2e-4

_DIMS = ("time", "cell")
_PV_FIELDS = ("ssrd", "ssr", "fdir", "tisr", "t2m")


def convert_cells(
    weather: Weather,
    cells: ArrayLike,
    hours: slice,
    pv: PvSettings,
    wind: WindSettings,
    albedo: float,
    path: str | Path,
) -> None:
    """Store corrected capacity factors of `cells`, for the positions `hours` of `weather.time`.

    `albedo` serves where the weather has no ssr. Missing or impossible weather gives NaN.
    """
    check_devices(pv, wind)
    needed = np.unique(np.asarray(cells, dtype=np.int64))
    span = range(len(weather.time))[hours]
    if not span or span.step != 1:
        raise ValueError(f"{hours} is no run of the weather's {len(weather.time)} hours")
    converter = _Converter(*weather.grid.centres(needed), pv, wind, albedo)
    origin = Origin(weather.label, weather.synthetic, tuple(weather.warnings))
    later = {"density_mw_per_km2", "weight_exponent"}
    settings = {"pv": pv.model_dump(exclude=later), "wind": wind.model_dump(exclude=later)}
    settings_text = json.dumps(settings | {"albedo": albedo})
    part = Part(weather.grid, needed, weather.time[hours], origin, settings_text)
    write_part(path, part, _blocks(weather, needed, span, converter))


class _Converter:
    """atlite's panel and turbine, set up at some places."""

    def __init__(
        self,
        lon: NDArray[np.float64],
        lat: NDArray[np.float64],
        pv: PvSettings,
        wind: WindSettings,
        albedo: float,
    ) -> None:
        self._lon, self._lat, self._albedo = lon, lat, albedo
        self._pv_correction, self._wind_correction = pv.correction_factor, wind.correction_factor
        self._panel = get_solarpanelconfig(pv.panel)
        # As in Cutout.wind, the power curve is taken as it is shipped.
        self._turbine = get_windturbineconfig(wind.turbine, add_cutout_windspeed=False)
        self._orientation = _orientation(pv, lon, lat)

    def pv(self, fields: Fields, time: pd.DatetimeIndex) -> NDArray[np.float32]:
        altitude, azimuth = sun.position(time, self._lon, self._lat)
        output = np.zeros_like(altitude)
        # atlite gives 0 while the sun is down, so hours of night in every cell are skipped.
        if (day := altitude.max(axis=1) > 0).any():
            lit = {name: fields[name][day] for name in fields.keys() & _PV_FIELDS}
            output[day] = self._pv_by_day(lit, time[day], altitude[day], azimuth[day])
        return _corrected(output, self._pv_correction, _known(fields, *_PV_FIELDS))

    def _pv_by_day(
        self,
        fields: Fields,
        time: pd.DatetimeIndex,
        altitude: NDArray[np.float32],
        azimuth: NDArray[np.float32],
    ) -> xr.DataArray:
        ssrd, fdir, top = fields["ssrd"], fields["fdir"], fields.get("tisr")
        if top is None:
            top = sun.top_of_atmosphere_j_per_m2(time, self._lon, self._lat)
        albedo = np.full_like(ssrd, self._albedo)
        if "ssr" in fields:
            albedo = np.divide(ssrd - fields["ssr"], ssrd, out=np.zeros_like(ssrd), where=ssrd != 0)
        data = self._dataset(
            influx_direct=fdir.clip(min=0) / sun.SECONDS_PER_HOUR,
            influx_diffuse=(ssrd - fdir).clip(min=0) / sun.SECONDS_PER_HOUR,
            influx_toa=top.clip(min=0) / sun.SECONDS_PER_HOUR,
            albedo=albedo,
            temperature=fields["t2m"],
            solar_altitude=altitude,
            solar_azimuth=azimuth,
        )
        output = convert_pv(data, self._panel, lambda *_: self._orientation, tracking=None)
        return output.transpose(*_DIMS)

    def wind(self, fields: Fields) -> NDArray[np.float32]:
        data = self._dataset(
            wnd100m=np.sqrt(fields["u100"] ** 2 + fields["v100"] ** 2),
            # atlite keeps a roughness of exactly 0, and its logarithm then gives no wind at all.
            roughness=np.where(fields["fsr"] > 0, fields["fsr"], np.float32(SEA_ROUGHNESS_M)),
        )
        output = np.asarray(convert_wind(data, self._turbine, "logarithmic").transpose(*_DIMS))
        return _corrected(output, self._wind_correction, _known(fields, "u100", "v100", "fsr"))

    def _dataset(self, **variables: NDArray[np.floating]) -> xr.Dataset:
        places = {"lon": ("cell", self._lon), "lat": ("cell", self._lat)}
        return xr.Dataset({name: (_DIMS, values) for name, values in variables.items()} | places)


def _blocks(weather: Weather, cells: Cells, span: range, convert: _Converter) -> Iterator[Factors]:
    step = max(1, READ_VALUES // max(1, len(cells)))
    for start in track(span[::step], "Converting weather", len(span[::step])):
        yield _block(weather, cells, slice(start, min(start + step, span.stop)), convert)


def _block(weather: Weather, cells: Cells, hours: slice, convert: _Converter) -> Factors:
    time = weather.time[hours]
    pv, wind = np.empty((2, len(cells), len(time)), dtype=np.float32)
    if not cells.size:
        return pv, wind
    fields = weather.read(hours, cells)
    step = max(1, CONVERT_VALUES // len(cells))
    for start in range(0, len(time), step):
        some = slice(start, start + step)
        piece = {field: values[some] for field, values in fields.items()}
        # Missing values upset the arithmetic, and their results are set to NaN afterwards.
        with np.errstate(all="ignore"):
            pv[:, some], wind[:, some] = convert.pv(piece, time[some]).T, convert.wind(piece).T
    return pv, wind


def _orientation(
    pv: PvSettings, lon: NDArray[np.float64], lat: NDArray[np.float64]
) -> dict[str, xr.DataArray]:
    """Slope and azimuth in radians, in single precision so that atlite computes in it too."""
    setting = pv.orientation
    rule = get_orientation(
        setting.model_dump() if isinstance(setting, FixedOrientation) else setting
    )
    x, y = (xr.DataArray(np.radians(d), coords={"cell": range(len(d))}) for d in (lon, lat))
    return {
        name: xr.DataArray(np.broadcast_to(angle, lat.shape).astype(np.float32), dims="cell")
        for name, angle in rule(x, y, xr.Dataset()).items()
    }


def _known(fields: Fields, *names: str) -> NDArray[np.bool_]:
    """Where all the named fields that are present have a possible value."""
    known = np.ones(fields[names[0]].shape, dtype=bool)
    for name in fields.keys() & names:
        low, high = POSSIBLE[name]
        known &= (fields[name] >= low) & (fields[name] <= high)
    return known


def _corrected(
    output: NDArray[np.floating], factor: float, known: NDArray[np.bool_]
) -> NDArray[np.float32]:
    values = output.astype(np.float32, copy=False)
    return np.where(known, (values * factor).clip(0, 1), np.float32(np.nan))
