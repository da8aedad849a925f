"""Weather to capacity factors, by atlite's own models, for just the cells that regions need."""

import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from atlite.convert import convert_pv, convert_wind
from atlite.pv.orientation import get_orientation
from atlite.resource import get_solarpanelconfig
from numpy.typing import ArrayLike, NDArray

from h2map.config.weather import DEFAULT_ROUGHNESS_M, FixedOrientation, PvSettings, WindSettings
from h2map.profiles.adjustment import Adjustment
from h2map.profiles.cells import Factors, Findings, Part, write_part
from h2map.profiles.gaps import NEEDS, known
from h2map.profiles.means import Means, join
from h2map.profiles.reader import Reader
from h2map.profiles.series import Origin
from h2map.profiles.turbines import power_curve
from h2map.weather import sun
from h2map.weather.devices import check_devices
from h2map.weather.source import Fields, Weather

#: What atlite takes where packing has made the roughness negative: that of open sea.
SEA_ROUGHNESS_M = 2e-4

_DIMS = ("time", "cell")


def convert_cells(
    weather: Weather,
    cells: ArrayLike,
    hours: slice,
    pv: PvSettings,
    wind: WindSettings,
    albedo: float,
    path: str | Path,
    adjustment: Adjustment | None = None,
    check: bool = True,
) -> None:
    """Store corrected capacity factors of `cells`, for the positions `hours` of `weather.time`.

    `albedo` serves where the weather has no ssr. Missing or impossible weather gives NaN.
    `adjustment` holds each cell's bias factors and turbine, and is needed for `by-class`.
    Weather that cannot be real is refused, or without `check` is stored with a warning.
    """
    check_devices(pv, wind)
    reader = Reader(weather, cells, hours, check)
    needed = reader.cells
    if adjustment and not np.array_equal(adjustment.of("pv", "cell"), needed):
        raise ValueError("The adjustment was made for other cells")
    panels = _Panels(*weather.grid.centres(needed), pv, albedo, adjustment)
    turbines = _Turbines(wind, adjustment)
    origin = Origin(
        weather.label,
        weather.synthetic or bool(adjustment and adjustment.synthetic),
        (*weather.warnings, *(adjustment.warnings if adjustment else ())),
    )
    later = {"density_mw_per_km2", "weight_exponent"}
    settings = {"pv": pv.model_dump(exclude=later), "wind": wind.model_dump(exclude=later)}
    settings_text = json.dumps(settings | {"albedo": albedo})
    correction = adjustment.correction if adjustment else ""
    part = Part(weather.grid, needed, weather.time[hours], origin, settings_text, correction)
    blocks = (_block(reader, some, panels, turbines) for some in reader.reads("Converting weather"))
    write_part(path, part, blocks, Findings(reader.inspector.warnings, reader.gaps.reasons))


def measure_cells(
    weather: Weather,
    cells: ArrayLike,
    hours: slice,
    pv: PvSettings,
    albedo: float,
    check: bool = True,
    roughness_m: float = DEFAULT_ROUGHNESS_M,
) -> Means:
    """The means of `cells` over the positions `hours` of `weather.time`, with no adjustment."""
    reader = Reader(weather, cells, hours, check)
    needed = reader.cells
    panels = _Panels(*weather.grid.centres(needed), pv, albedo)
    origin = Origin(weather.label, weather.synthetic)

    def measure(fields: Fields, time: pd.DatetimeIndex) -> Means:
        output = panels.output(fields, time)
        speed = np.where(known(fields, "wind"), _speed_m_per_s(fields), np.nan)
        shear = speed / np.log(100 / _roughness_m(fields, roughness_m))
        mean, *wind = (values.mean(axis=0, dtype=float) for values in (output, speed, shear))
        return Means(needed, time, origin, mean, output.max(axis=0).astype(float), *wind)

    if not needed.size:
        return Means(needed, weather.time[hours], origin, *np.empty((4, 0)))
    reads = reader.reads("Averaging weather")
    with np.errstate(all="ignore"):
        return join([measure(f, time) for some in reads for _, f, time in reader.portions(some)])


def pv_at_point(
    fields: Mapping[str, ArrayLike],
    time: pd.DatetimeIndex,
    lon: float,
    lat: float,
    pv: PvSettings,
    albedo: float,
) -> NDArray[np.float32]:
    """Hourly PV capacity factors at one place, by atlite's model of the panel.

        direct = fdir / 3600 s, diffuse = (ssrd − fdir) / 3600 s, albedo = (ssrd − ssr) / ssrd
        capacity factor = atlite's output × correction factor, kept within 0 to 1

    `convert_cells` does the same for each cell, and then applies any bias factor.

    Parameters
    ----------
    fields : mapping of arrays
        ERA5's `ssrd` and `fdir` [J/m² in the hour] and `t2m` [K], and optionally `ssr` and `tisr`.
    time : DatetimeIndex
        The end of each hour, in UTC.
    lon, lat : float
        The place. [degrees east and north]
    pv : PvSettings
        By default a fixed crystalline-silicon panel at the latitude's best tilt, which is h2map's
        own choice, and a correction factor of 0.85 (Agora, 2024).
    albedo : float
        The share of light that the ground reflects, used if there is no `ssr`. [fraction]

    Returns
    -------
    array
        Output per installed capacity. NaN where the weather is missing or impossible. [fraction]
    """
    with np.errstate(all="ignore"):
        panels = _Panels(np.array([lon]), np.array([lat]), pv, albedo)
        return panels.output(_one_cell(fields), time)[:, 0]


def wind_at_point(fields: Mapping[str, ArrayLike], wind: WindSettings) -> NDArray[np.float32]:
    """Hourly wind capacity factors at one place, by atlite's power curves.

        speed at the hub = √(u100² + v100²) × ln(hub height / z₀) / ln(100 m / z₀)
        capacity factor = power curve(speed at the hub) × correction factor, kept within 0 to 1

    Parameters
    ----------
    fields : mapping of arrays
        ERA5's `u100` and `v100` [m/s], and optionally the roughness length z₀ as `fsr` [m].
    wind : WindSettings
        By default the Vestas V112 3 MW, which is h2map's own choice, and a correction factor of
        0.88 (Agora, 2024). Its `roughness_m` is used if there is no `fsr`.

    Returns
    -------
    array
        Output per installed capacity. NaN where the weather is missing or impossible. [fraction]
    """
    with np.errstate(all="ignore"):
        return _Turbines(wind, None).output(_one_cell(fields))[:, 0]


def _one_cell(fields: Mapping[str, ArrayLike]) -> Fields:
    return {name: np.asarray(v, dtype=np.float32)[:, None] for name, v in fields.items()}


class _Panels:
    """atlite's panel, set up at some places."""

    def __init__(
        self,
        lon: NDArray[np.float64],
        lat: NDArray[np.float64],
        pv: PvSettings,
        albedo: float,
        adjustment: Adjustment | None = None,
    ) -> None:
        self._lon, self._lat, self._albedo = lon, lat, albedo
        self._correction = pv.correction_factor
        self._bias = adjustment.factors("pv") if adjustment else None
        self._panel = get_solarpanelconfig(pv.panel)
        self._orientation = _orientation(pv, lon, lat)

    def output(self, fields: Fields, time: pd.DatetimeIndex) -> NDArray[np.float32]:
        altitude, azimuth = sun.position(time, self._lon, self._lat)
        output = np.zeros_like(altitude)
        # atlite gives 0 while the sun is down, so hours of night in every cell are skipped.
        if (day := altitude.max(axis=1) > 0).any():
            lit = {name: fields[name][day] for name in fields.keys() & NEEDS["pv"]}
            output[day] = self._by_day(lit, time[day], altitude[day], azimuth[day])
        output = _corrected(output, self._correction, known(fields, "pv"))
        # The bias factor is relative to the corrected output, so losses count only once.
        return output if self._bias is None else (output * self._bias).clip(max=1)

    def _by_day(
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
        data = _dataset(
            influx_direct=fdir.clip(min=0) / sun.SECONDS_PER_HOUR,
            influx_diffuse=(ssrd - fdir).clip(min=0) / sun.SECONDS_PER_HOUR,
            influx_toa=top.clip(min=0) / sun.SECONDS_PER_HOUR,
            albedo=albedo,
            temperature=fields["t2m"],
            solar_altitude=altitude,
            solar_azimuth=azimuth,
        ).assign(lon=("cell", self._lon), lat=("cell", self._lat))
        output = convert_pv(data, self._panel, lambda *_: self._orientation, tracking=None)
        return output.transpose(*_DIMS)


class _Turbines:
    """The turbine of each cell."""

    def __init__(self, wind: WindSettings, adjustment: Adjustment | None) -> None:
        self._correction, self._stand_in_m = wind.correction_factor, wind.roughness_m
        self._bias = adjustment.factors("wind") if adjustment else np.float32(1)
        self._curves = [power_curve(turbine, wind) for turbine in wind.turbines]
        self._columns: list[slice | NDArray[np.bool_]] = [slice(None)]
        if wind.is_by_class:
            if adjustment is None:
                raise ValueError("Turbines by class need an adjustment")
            chosen = adjustment.of("wind", "turbine_index")
            self._columns = [chosen == index for index in range(len(self._curves))]

    def output(self, fields: Fields) -> NDArray[np.float32]:
        speed, roughness = (
            _speed_m_per_s(fields) * self._bias,
            _roughness_m(fields, self._stand_in_m),
        )
        output = np.empty(speed.shape, dtype=np.float32)
        for curve, some in zip(self._curves, self._columns, strict=True):
            data = _dataset(wnd100m=speed[:, some], roughness=roughness[:, some])
            output[:, some] = convert_wind(data, curve, "logarithmic").transpose(*_DIMS)
        return _corrected(output, self._correction, known(fields, "wind"))


def _speed_m_per_s(fields: Fields) -> NDArray[np.float32]:
    return np.sqrt(fields["u100"] ** 2 + fields["v100"] ** 2)


def _roughness_m(fields: Fields, stand_in_m: float) -> NDArray[np.float32]:
    if "fsr" not in fields:
        return np.full_like(fields["u100"], stand_in_m)
    # atlite keeps a roughness of exactly 0, and its logarithm then gives no wind at all.
    return np.where(fields["fsr"] > 0, fields["fsr"], np.float32(SEA_ROUGHNESS_M))


def _dataset(**variables: NDArray[np.floating]) -> xr.Dataset:
    return xr.Dataset({name: (_DIMS, values) for name, values in variables.items()})


def _block(reader: Reader, hours: slice, panels: _Panels, turbines: _Turbines) -> Factors:
    pv, wind = np.empty((2, len(reader.cells), hours.stop - hours.start), dtype=np.float32)
    for some, fields, time in reader.portions(hours) if reader.cells.size else ():
        # Missing values upset the arithmetic, and their results are set to NaN afterwards.
        with np.errstate(all="ignore"):
            outputs = {"pv": panels.output(fields, time), "wind": turbines.output(fields)}
        for technology, output in outputs.items():
            reader.gaps.note(technology, fields, output)
        pv[:, some], wind[:, some] = outputs["pv"].T, outputs["wind"].T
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


def _corrected(
    output: NDArray[np.floating], factor: float, is_known: NDArray[np.bool_]
) -> NDArray[np.float32]:
    values = output.astype(np.float32, copy=False)
    return np.where(is_known, (values * factor).clip(0, 1), np.float32(np.nan))
