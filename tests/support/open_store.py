"""A local Icechunk store that is laid out like the open ERA5 store, and holds synthetic weather."""

import warnings

import icechunk
import numpy as np
import pandas as pd
import zarr
from zarr.codecs.numcodecs import PCodec

from h2map.weather.hours import hours_of
from h2map.weather.source import FIELDS, WeatherGrid
from h2map.weather.synthetic import SyntheticWeather

EPOCH = pd.Timestamp("1940-01-01")
CHUNKS = (8736, 12, 12)
UNITS = {"u100": "m s**-1", "v100": "m s**-1", "fsr": "m", "t2m": "K"}
NOT_YET_POPULATED = 100


def write_store(folder, tiles, years=(2019,), fields=tuple(FIELDS), seed=0, level=1):
    """Make a store whose global arrays are filled only in `tiles`, and only for `years`.

    `tiles` are `(row, column)` of chunks, as from `fetch.touched_tiles(regions)`. The real store
    has pcodec's `level` 8, which is slower to write. Returns the snapshot's id.
    """
    icechunk.set_logs_filter("error")
    warnings.filterwarnings("ignore", "Numcodecs codecs are not in the Zarr")
    repository = icechunk.Repository.create(icechunk.local_filesystem_storage(str(folder)))
    session = repository.writable_session("main")
    group = zarr.group(session.store).create_group(
        "single/temporal", attributes={"synthetic": True}
    )
    hours = {year: _positions(year) for year in years}
    count = hours[max(years)].stop
    for name, values, notes in [
        ("valid_time", np.arange(count), {"units": "hours since 1940-01-01 00:00:00"}),
        ("latitude", np.linspace(90, -90, 721), {}),
        ("longitude", np.arange(1440) / 4, {}),
    ]:
        group.create_array(name, data=values, dimension_names=[name], attributes=notes)
    flags = np.full(count, NOT_YET_POPULATED, dtype=np.uint8)
    for span in hours.values():
        flags[span] = 0
    group.create_array("status/expver", data=np.ones_like(flags), fill_value=255)
    arrays = {}
    for field in fields:
        group.create_array(f"status/{field}", data=flags, fill_value=NOT_YET_POPULATED)
        arrays[field] = group.create_array(
            field,
            shape=(count, 721, 1440),
            chunks=CHUNKS,
            dtype="float32",
            fill_value=np.nan,
            serializer=PCodec(level=level),
            compressors=None,
            dimension_names=["valid_time", "latitude", "longitude"],
            attributes={"units": UNITS.get(field, "J m**-2")},
        )
    for row, column in tiles:
        grid = WeatherGrid(column * 3, 90 - row * 3 - 2.75, 0.25, 0.25, 12, 12)
        place = slice(row * 12, row * 12 + 12), slice(column * 12, column * 12 + 12)
        for year, span in hours.items():
            made = SyntheticWeather(grid, [year], seed).read(slice(None), np.arange(144))
            for field, array in arrays.items():
                array[span, *place] = made[field].reshape(-1, 12, 12)[:, ::-1]
    return session.commit("Synthetic weather")


def change_store(folder, change):
    """Commit what `change(group)` does, and return the new snapshot's id."""
    repository = icechunk.Repository.open(icechunk.local_filesystem_storage(str(folder)))
    session = repository.writable_session("main")
    change(zarr.open_group(session.store, path="single/temporal"))
    return session.commit("A change")


def position(hour):
    """Where an hour lies on the store's time axis."""
    return (pd.Timestamp(hour) - EPOCH) // pd.Timedelta(hours=1)


def _positions(year):
    time = hours_of([year])
    return slice(position(time[0]), position(time[-1]) + 1)
