"""Synthetic ERA5 files in each layout that users bring, and what plain atlite makes of them."""

import zipfile

import dask
import eccodes
import numpy as np
import pandas as pd
import xarray as xr

from h2map.weather.source import WeatherGrid
from h2map.weather.synthetic import SyntheticWeather

GRID = WeatherGrid(105.0, 9.9, 0.3, 0.3, 4, 3)
RADIATION = ("ssrd", "ssr", "fdir", "tisr")
UNITS = {"u100": "m s**-1", "v100": "m s**-1", "fsr": "m", "t2m": "K"}
UNITS |= dict.fromkeys(RADIATION, "J m**-2")
PARAM_IDS = {"u100": 228246, "v100": 228247, "fsr": 244, "t2m": 167}
PARAM_IDS |= {"ssrd": 169, "ssr": 176, "fdir": 228021, "tisr": 212}
DIMS = ("valid_time", "latitude", "longitude")


def dataset(grid=GRID, start="2019-01-01", hours=48, seed=0):
    """The eight fields as today's CDS names and orders them: latitudes descend."""
    time = pd.date_range(start, periods=hours, freq="h", unit="ns")
    weather = SyntheticWeather(grid, time.year.unique(), seed)
    first = weather.time.get_loc(time[0])
    fields = weather.read(slice(first, first + hours), np.arange(grid.size))
    shape = hours, grid.n_lat, grid.n_lon
    return xr.Dataset(
        {f: (DIMS, v.reshape(shape)[:, ::-1], {"units": UNITS[f]}) for f, v in fields.items()},
        coords={"valid_time": time, "latitude": grid.lat[::-1], "longitude": grid.lon},
        attrs={"synthetic": 1},
    )


def write_netcdf(data, path):
    """The CDS's NetCDF since 2024: compressed floats, with expver as a label of each hour."""
    expver = ("valid_time", np.full(data.sizes["valid_time"], "0001"))
    data = data.assign_coords(number=0, expver=expver)
    data.to_netcdf(path, encoding={field: {"zlib": True} for field in data.data_vars})
    return path


def write_old_netcdf(data, path, preliminary_hours=0):
    """The CDS's NetCDF until 2024: packed to 16 bits, with recent hours in a second expver."""
    data = data.rename(valid_time="time")
    data = data.assign_coords({axis: data[axis].astype("f4") for axis in DIMS[1:]})
    if preliminary_hours:
        final = data["time"] < data["time"][-preliminary_hours]
        versions = xr.concat([data.where(final), data.where(~final)], "expver")
        data = versions.assign_coords(expver=[1, 5]).transpose("time", "expver", ...)
    encoding = {"time": {"units": "hours since 1900-01-01", "dtype": "i4"}}
    for field, values in data.items():
        low, high = float(values.min()), float(values.max())
        encoding[field] = {
            "dtype": "i2",
            "scale_factor": (high - low) / 65530 or 1.0,
            "add_offset": (high + low) / 2,
            "_FillValue": -32767,
        }
    data.to_netcdf(path, format="NETCDF3_64BIT", encoding=encoding)
    return path


def write_zip(data, path):
    """What the CDS sends for fields of both kinds: a zip of two NetCDF files, whatever its name."""
    summed = [field for field in data.data_vars if field in RADIATION]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for kind, fields in {"instant": data.drop_vars(summed), "accum": data[summed]}.items():
            member = write_netcdf(fields, path.with_name(f"data_stream-oper_stepType-{kind}.nc"))
            archive.write(member, member.name)
            member.unlink()
    return path


def write_grib(data, path, edition=1):
    """GRIB as the CDS lays it out: hour by hour, 16 bits, each message padded to 120 bytes.

    Radiation is a forecast from 06 or 18 UTC, at steps 1 to 12.
    """
    axes = data["longitude"].to_numpy(), data["latitude"].to_numpy()
    synthetic = data.attrs.get("synthetic")
    messages = {
        field: _grib_template(*axes, field, edition, synthetic, gaps=values.isnull().any())
        for field, values in data.items()
    }
    arrays = {field: values.transpose(*DIMS).to_numpy() for field, values in data.items()}
    with path.open("wb") as file:
        for hour, valid in enumerate(data.indexes["valid_time"]):
            for field, message in messages.items():
                step = (valid.hour - 7) % 12 + 1 if field in RADIATION else 0
                base = valid - pd.Timedelta(hours=step)
                eccodes.codes_set(message, "dataDate", int(f"{base:%Y%m%d}"))
                eccodes.codes_set(message, "dataTime", base.hour * 100)
                if step:
                    eccodes.codes_set(message, "stepRange", f"{step - 1}-{step}")
                values = arrays[field][hour].astype(float).ravel()
                eccodes.codes_set(message, "bitsPerValue", 16)
                eccodes.codes_set_values(message, np.nan_to_num(values, nan=-1e9))
                encoded = eccodes.codes_get_message(message)
                file.write(encoded + bytes(-len(encoded) % 120))
    for message in messages.values():
        eccodes.codes_release(message)
    return path


def write_large_grib(grid, time, path, fields=tuple(PARAM_IDS), seed=0):
    """Like `write_grib` of `dataset`, but packed with numpy, which is far faster."""
    weather = SyntheticWeather(grid, time.year.unique(), seed)
    first = weather.time.get_loc(time[0])
    cells = np.arange(grid.size).reshape(grid.n_lat, grid.n_lon)[::-1].ravel()
    sections = {field: _grib_sections(grid, field) for field in fields}
    block = max(1, 8_500_000 // grid.size)
    with path.open("wb") as file:
        for start in range(0, len(time), block):
            hours = time[start : start + block]
            values = weather.read(slice(first + start, first + start + len(hours)), cells)
            file.write(np.hstack([_messages(sections[f], f, hours, values[f]) for f in fields]))
    return path


def _grib_sections(grid, field):
    """The product and grid sections that ecCodes writes, as a row of bytes for each step."""
    message = _grib_template(grid.lon, grid.lat[::-1], field, 1, synthetic=True, gaps=False)
    rows = []
    for step in range(1, 13):
        if field in RADIATION:
            eccodes.codes_set(message, "stepRange", f"{step - 1}-{step}")
        end = eccodes.codes_get(message, "offsetSection4")
        rows.append(np.frombuffer(eccodes.codes_get_message(message)[8:end], np.uint8))
    eccodes.codes_release(message)
    return np.array(rows)


def _messages(sections, field, valid, values):
    """A row of bytes for each hour: an edition 1 message, padded."""
    step = (valid.hour.to_numpy() - 7) % 12 + 1
    base = valid - pd.to_timedelta(step if field in RADIATION else 0, unit="h")
    century, year = np.divmod(base.year.to_numpy() - 1, 100)
    heads = sections[step - 1]
    heads[:, 12:16] = np.column_stack([year + 1, base.month, base.day, base.hour])
    heads[:, 24] = century + 1
    data = _data_sections(values)
    size = 8 + heads.shape[1] + data.shape[1] + 4
    start, end = b"GRIB" + size.to_bytes(3) + b"\1", b"7777" + bytes(-size % 120)
    return np.hstack([_rows(start, len(valid)), heads, data, _rows(end, len(valid))])


def _data_sections(values):
    """Simple packing: value = reference + 16-bit integer × 2^scale, the reference an IBM float."""
    hours, low = len(values), values.min(axis=1).astype(float)
    exponent = np.frexp(low)[1] // 4 + 1
    mantissa = np.floor(low * 16.0 ** (6 - exponent)).astype(int)
    reference = mantissa * 16.0 ** (exponent - 6)
    ibm = (mantissa < 0) << 31 | (exponent.astype(int) + 64) << 24 | np.abs(mantissa)
    scale = np.frexp((values.max(axis=1) - reference) / 65535)[1].astype(int)
    integers = np.rint((values - reference[:, None]) / 2.0 ** scale[:, None])
    columns = [
        _rows((12 + 2 * values.shape[1]).to_bytes(3) + b"\x08", hours),
        ((scale < 0) << 15 | np.abs(scale)).astype(">u2")[:, None],
        ibm.astype(">u4")[:, None],
        _rows(b"\x10", hours),
        integers.astype(">u2"),
        _rows(b"\0", hours),
    ]
    return np.hstack([column.view(np.uint8) for column in columns])


def _rows(content, count):
    return np.tile(np.frombuffer(content, np.uint8), (count, 1))


def _grib_template(lon, lat, field, edition, synthetic, gaps):
    message = eccodes.codes_grib_new_from_samples(f"regular_ll_sfc_grib{edition}")
    keys = {
        "setLocalDefinition": 1,
        "experimentVersionNumber": "synt" if synthetic else "0001",
        "stepType": "accum" if field in RADIATION else "instant",
        "paramId": PARAM_IDS[field],
        "Ni": len(lon),
        "Nj": len(lat),
        "jScansPositively": int(lat[-1] > lat[0]),
        "longitudeOfFirstGridPointInDegrees": float(lon[0]),
        "longitudeOfLastGridPointInDegrees": float(lon[-1]),
        "latitudeOfFirstGridPointInDegrees": float(lat[0]),
        "latitudeOfLastGridPointInDegrees": float(lat[-1]),
        "iDirectionIncrementInDegrees": float(lon[1] - lon[0]) if len(lon) > 1 else 0.25,
        "jDirectionIncrementInDegrees": float(abs(lat[1] - lat[0])) if len(lat) > 1 else 0.25,
        "missingValue": -1e9,
        "bitmapPresent": int(gaps),
    }
    for key, value in keys.items():
        eccodes.codes_set(message, key, value)
    return message


def cutout_data(data):
    """A cutout's variables, derived and sanitised by the code that atlite runs on a download."""
    from atlite.datasets import era5

    raw = era5._rename_and_clean_coords(data)
    wind = raw[["u100", "v100", "fsr"]].assign(u10=raw["u100"] / 2, v10=raw["v100"] / 2)
    parts = [
        era5.sanitize_wind(era5._process_wind(wind)),
        era5.sanitize_influx(era5._process_influx(raw[list(RADIATION)])),
        raw[["t2m"]].rename(t2m="temperature"),
    ]
    with dask.config.set(scheduler="synchronous"):
        cutout = xr.merge(parts, compat="override").transpose("time", "y", "x").compute()
    cutout.attrs = data.attrs | {
        "module": "era5",
        "prepared_features": ["wind", "influx", "temperature"],
    }
    return cutout


def write_cutout(data, path):
    cutout_data(data).to_netcdf(path)
    return path


WRITERS = {
    "netcdf": write_netcdf,
    "old-netcdf": write_old_netcdf,
    "expver": lambda data, path: write_old_netcdf(data, path, preliminary_hours=5),
    "zip": write_zip,
    "grib": write_grib,
    "grib2": lambda data, path: write_grib(data, path, edition=2),
    "cutout": write_cutout,
}
