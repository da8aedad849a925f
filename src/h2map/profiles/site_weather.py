"""The profile of one site from its weather files, by the conversion that ERA5 takes."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from h2map.config.schema import Config
from h2map.config.weather import WindSettings
from h2map.errors import InputError
from h2map.profiles.convert import pv_at_point, wind_at_point
from h2map.profiles.series import Origin, Profile
from h2map.weather import shear, sun
from h2map.weather.devices import check_devices, hub_height_m
from h2map.weather.hours import HOUR, period
from h2map.weather.physics.check import check_point
from h2map.weather.site.formats import read_record
from h2map.weather.site.record import Record, in_utc_hours
from h2map.weather.synthetic import WARNING

#: Wind nearer to the ground says too little of that at a hub.
MIN_HEIGHT_M = 10
#: Two files farther apart than this get a note.
NEAR_KM = 50


def weather_profile(
    paths: Sequence[Path], config: Config, utc_offset: float | None
) -> tuple[Profile, Origin]:
    """The profile of one file, or of one for sun and one for wind. The origin holds the notes."""
    check_devices(config.pv, config.wind)
    if config.wind.is_by_class:
        raise InputError("For one site, wind.turbine cannot be by-class. Name a turbine.")
    records = [in_utc_hours(read_record(path, config.weather, utc_offset)) for path in paths]
    names = " and ".join(record.name for record in records)
    notes = [note for record in records for note in record.notes]
    # The wind that was measured highest counts, and the other file is then the one for sun.
    by_height = sorted(records, key=lambda r: (max(r.heights_m, default=0), not r.has_sun))
    sunny = next((record for record in by_height if record.has_sun), None)
    windy = by_height[-1] if max(by_height[-1].heights_m, default=0) >= MIN_HEIGHT_M else None
    if unused := [r.name for r in records if r is not sunny and r is not windy]:
        raise InputError(
            f"{unused[0]} adds neither global radiation nor a wind speed at {MIN_HEIGHT_M} m or "
            "higher. Give one file with both, or one for sun and one for wind."
        )
    series = {}
    if sunny:
        series["pv"] = _pv(_with_temperature(sunny, records), config, notes)
    else:
        notes.append(f"{names} has no global radiation, so PV is not built.")
    if windy:
        series["wind"] = _wind(windy, config, notes)
    else:
        notes.append(f"{names} has no wind at {MIN_HEIGHT_M} m or higher, so wind is not built.")
    if sunny and windy and sunny is not windy:
        notes += _pair_notes(sunny, windy)
    table = _joined(series, names, notes).reindex(columns=["pv", "wind"], fill_value=0.0)
    synthetic = any(record.synthetic for record in records)
    label = " and ".join(f"{r.kind} ({path.name})" for r, path in zip(records, paths, strict=True))
    origin = Origin(label, synthetic, (WARNING, *notes) if synthetic else tuple(notes))
    pv, wind = table.to_numpy(dtype=float).T.copy()
    absent = tuple(part for part in ("pv", "wind") if part not in series)
    return Profile(pd.DatetimeIndex(table.index), pv, wind, absent=absent), origin


def _with_temperature(record: Record, records: list[Record]) -> Record:
    for other in [record, *records]:
        if "t2m" in other.values:
            kelvin = other.values["t2m"].reindex(
                record.values.index, method="nearest", tolerance=HOUR
            )
            if kelvin.notna().all():
                return replace(record, values=record.values.assign(t2m=kelvin))
    raise InputError(
        f"{record.name} has no air temperature, which PV needs. Export it too, or add a column "
        "temperature (°C)."
    )


def _pv(record: Record, config: Config, notes: list[str]) -> pd.Series:
    """Hourly PV capacity factors [fraction] from a site's radiation [W/m²] and temperature [K].

    With no direct or diffuse radiation, global radiation is split after Erbs et al. (1982).
    """
    values, time = record.values, pd.DatetimeIndex(record.values.index)
    if record.lat is None or record.lon is None:
        raise InputError(f"{record.name} states no coordinates. Give them with --lat and --lon.")
    altitude = sun.position(time, np.array([record.lon]), np.array([record.lat]))[0][:, 0]
    direct = values.get("bhi")
    if direct is None and {"ghi", "dhi"} <= set(values):
        direct = (values["ghi"] - values["dhi"]).clip(lower=0)
    if direct is None and "dni" in values:
        direct = (values["dni"] * np.sin(altitude).clip(0)).clip(upper=values.get("ghi"))
    total = values["ghi"] if "ghi" in values else direct + values["dhi"]
    watts = {"ssrd": total, "fdir": direct, "ssr": values.get("net"), "tisr": values.get("top")}
    fields = {name: v * sun.SECONDS_PER_HOUR for name, v in watts.items() if v is not None}
    fields["t2m"] = values["t2m"]
    notes += check_point(fields, time, record.lon, record.lat, record.name, config.weather.check)
    if direct is None:
        from pvlib.irradiance import erbs

        diffuse = erbs(total.to_numpy(), 90 - np.degrees(altitude), time.day_of_year.to_numpy())
        fields["fdir"] = (total - diffuse["dhi"]) * sun.SECONDS_PER_HOUR
        notes.append(
            f"{record.name} has no direct radiation, so global radiation is split by the model "
            "of Erbs et al. (1982)."
        )
    if "albedo" in values and values["albedo"].between(0, 1).all():
        fields["ssr"] = fields["ssrd"] * (1 - values["albedo"])
    output = pv_at_point(fields, time, record.lon, record.lat, config.pv, config.weather.albedo)
    return _by_whole_hour(output, record, "radiation or temperature")


def _wind(record: Record, config: Config, notes: list[str]) -> pd.Series:
    speed, roughness = _at_100_m(record, config.wind, notes)
    fields = {"u100": speed, "v100": np.zeros_like(speed)}
    # Without coordinates, the limits are those of the windiest latitudes.
    lon, lat = record.lon or 0, 90 if record.lat is None else record.lat
    given = {"fsr": roughness} if "fsr" in record.values else {}
    time = pd.DatetimeIndex(record.values.index)
    notes += check_point(fields | given, time, lon, lat, record.name, config.weather.check)
    output = wind_at_point(fields | {"fsr": roughness}, config.wind)
    return _by_whole_hour(np.where(speed < 0, np.nan, output), record, "wind")


def _at_100_m(
    record: Record, wind: WindSettings, notes: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """Speed at 100 m and roughness, such that the wind nearest to the hub stays as it is given.

        speed at 100 m = speed at h × ln(100 m / z0) / ln(h / z0)

    Speeds are in m/s. The roughness length z0 [m] comes from the file, else from the speeds at
    two heights, else from `wind.roughness_m`.
    """
    values, hub_m = record.values, hub_height_m(wind.turbine, wind)
    usable = [height for height in record.heights_m if height >= MIN_HEIGHT_M]
    nearest, *others = sorted(usable, key=lambda height: abs(np.log(height / hub_m)))
    if "fsr" in values:
        roughness = values["fsr"].to_numpy()
        roughness = np.where(roughness > 0, roughness, shear.ROUGHNESS_RANGE_M[0])
        how = "the file's roughness"
    elif others:
        beyond = [height for height in others if (height > hub_m) != (nearest > hub_m)]
        low, high = sorted([nearest, (beyond or others)[0]])
        roughness = shear.roughness_m(values[low].to_numpy(), low, values[high].to_numpy(), high)
        how = f"the shear between {low:g} and {high:g} m"
    else:
        roughness = np.full(len(values), wind.roughness_m)
        how = f"a roughness of {wind.roughness_m:g} m (the setting wind.roughness_m)"
    if nearest < hub_m / 2:
        notes.append(
            f"The wind of {record.name} is scaled up from {nearest:g} m to the hub at {hub_m:g} m, "
            f"with {how}. Its yield is very uncertain: add a file with wind near hub height."
        )
    elif nearest != hub_m and "fsr" not in values:
        notes.append(
            f"The wind speed is scaled from {nearest:g} m to the hub at {hub_m:g} m with {how}."
        )
    scale = np.log(100 / roughness) / np.log(nearest / roughness)
    return values[nearest].to_numpy() * scale, roughness


def _by_whole_hour(output: np.ndarray, record: Record, what: str) -> pd.Series:
    """The output, labelled with the end of the hour of UTC in which each hour's middle lies."""
    time = (pd.DatetimeIndex(record.values.index) + HOUR / 2).floor("h")
    if (bad := time[np.isnan(output)]).size:
        raise InputError(
            f"{record.name} has an impossible {what} in {len(bad):,} hours, the first at "
            f"{bad[0]:%Y-%m-%d %H:%M} UTC. Correct them."
        )
    return pd.Series(output, time)


def _joined(series: dict[str, pd.Series], names: str, notes: list[str]) -> pd.DataFrame:
    """The hours of the shorter series. Where the other lacks one, it gives that of the date."""
    if len(series) == 1:
        return pd.DataFrame(series)
    (first, short), (second, long) = sorted(series.items(), key=lambda item: len(item[1]))
    time = pd.DatetimeIndex(short.index)
    matched = long.reindex(time)
    if lacking := int(matched.isna().sum()):
        by_date = long.groupby(pd.DatetimeIndex(long.index).strftime("%m%d%H")).first()
        dates = time.strftime("%m%d%H")
        for keys in (dates, dates.str.replace(r"^0229", "0228", regex=True)):
            matched = matched.fillna(by_date.reindex(keys).set_axis(time))
        # A leap day that is left out in local time lies across two days of UTC.
        matched = matched.fillna(matched.shift(24).where(dates.str.match("022[89]|0301")))
        if matched.isna().any():
            raise InputError(
                f"{names} cover different dates: {period(time)} and "
                f"{period(pd.DatetimeIndex(long.index))}. Export the same period, or whole years."
            )
        notes.append(
            f"{names} do not share {lacking:,} of {len(time):,} hours. These are matched by date "
            "and time of day, so their sun and wind did not occur together."
        )
    return pd.DataFrame({first: short, second: matched})


def _pair_notes(sunny: Record, windy: Record) -> list[str]:
    note = f"The sun is that of {sunny.name}, and the wind that of {windy.name}."
    if None not in (sunny.lon, sunny.lat, windy.lon, windy.lat):
        from pyproj import Geod

        km = Geod(ellps="WGS84").inv(sunny.lon, sunny.lat, windy.lon, windy.lat)[2] / 1000
        if km > NEAR_KM:
            note += f" They lie {km:,.0f} km apart, and no line between them is costed."
    return [note]
