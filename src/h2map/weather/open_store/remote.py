"""The store itself, through icechunk 1 or 2: opened, checked for its layout, and read."""

import calendar
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import icechunk
import numpy as np
import pandas as pd
import zarr
from numpy.typing import NDArray

from h2map.config.downloads import DownloadSettings
from h2map.download.retry import PassingFault, retry
from h2map.errors import H2mapError, InputError
from h2map.weather.open_store import layout, libraries
from h2map.weather.open_store.layout import Slab, Snapshot
from h2map.weather.source import FIELDS, OPTIONAL_FIELDS, TOLERANCE_DEG, Fields

S3_REGION = "us-east-1"
#: Stated, or else an AWS profile for another provider would redirect the reads.
S3_ENDPOINT = f"https://s3.{S3_REGION}.amazonaws.com"

_RADIATION = ("ssrd", "ssr", "fdir", "tisr")
_CHUNKS = (layout.CHUNK_HOURS, layout.TILE_CELLS, layout.TILE_CELLS)
#: In `status/<field>`, the flag of a sound hour; in `status/expver`, that of ERA5T.
_VALID, _PROVISIONAL = 0, 5
_OTHER_WAY = "You can also use `weather.source: cds`."
_ADVICE = f"Check the network, and run again: what has been downloaded is kept. {_OTHER_WAY}"
_NO_STORE = re.compile(
    r"repository doesn.t exist|NoSuchBucket|upgrade the icechunk|(spec|format) version", re.I
)
_NO_SNAPSHOT = re.compile(r"snapshot.*not found|NoSuchKey|object not found|No such file", re.I)

Result = TypeVar("Result")


class SnapshotGone(H2mapError):
    """The store no longer has the pinned snapshot."""


class Remote:
    """The store at `snapshot_id`, or else at its newest snapshot."""

    def __init__(self, downloads: DownloadSettings, snapshot_id: str | None) -> None:
        self._downloads, self._address = downloads, downloads.open_store
        icechunk.set_logs_filter("error")
        # zarr says of pcodec, for every array, that other programs may not read it.
        warnings.filterwarnings("ignore", "Numcodecs codecs are not in the Zarr")
        repository = self._patiently(self._open)
        self._id, self._group = self._patiently(lambda: self._check_out(repository, snapshot_id))

    def describe(self) -> Snapshot:
        """What the snapshot holds. A layout other than the one we know is refused."""
        return self._patiently(self._describe)

    def read(self, slab: Slab, fields: list[str]) -> Fields:
        """An array (hour, row, column) for each field."""

        def chunk(field: str) -> NDArray[np.float32]:
            values = self._patiently(lambda: self._group[field][slab.slices])
            return np.asarray(values, dtype=np.float32)

        return {field: chunk(field) for field in fields}

    def _patiently(self, action: Callable[[], Result]) -> Result:
        def attempt() -> Result:
            try:
                return action()
            # A chunk that arrives damaged makes pcodec raise a RuntimeError.
            except (icechunk.IcechunkError, OSError, RuntimeError) as error:
                raise PassingFault(f"Cannot read {self._address}: {_gist(error)}") from None

        return retry(attempt, self._downloads, _ADVICE)

    def _open(self) -> Any:
        # Left to itself, icechunk tries for many minutes without a word.
        retries = icechunk.StorageRetriesSettings(max_tries=2)
        config = icechunk.RepositoryConfig(storage=icechunk.StorageSettings(retries=retries))
        try:
            return icechunk.Repository.open(self._storage(), config)
        except icechunk.IcechunkError as error:
            if not _NO_STORE.search(_gist(error)):
                raise
            raise InputError(
                f"{self._address} is not a store that icechunk {icechunk.__version__} can read. "
                f"Check `downloads.open_store`. {libraries.upgrade_advice()}"
            ) from None

    def _storage(self) -> Any:
        if self._address.startswith("s3://"):
            bucket, _, prefix = self._address.removeprefix("s3://").partition("/")
            return icechunk.s3_storage(
                bucket=bucket,
                prefix=prefix.strip("/"),
                region=S3_REGION,
                endpoint_url=S3_ENDPOINT,
                anonymous=True,
            )
        folder = Path(self._address).expanduser()
        if not folder.is_dir():
            raise InputError(
                f"`downloads.open_store` is {self._address}, which is neither an s3:// address "
                "nor a folder. Correct it, or leave it out."
            )
        return icechunk.local_filesystem_storage(str(folder.resolve()))

    def _check_out(self, repository: Any, snapshot_id: str | None) -> tuple[str, Any]:
        try:
            session = repository.readonly_session(
                snapshot_id=snapshot_id or repository.lookup_branch("main")
            )
            root = zarr.open_group(session.store, mode="r", zarr_format=3)
        except icechunk.IcechunkError as error:
            if snapshot_id and _NO_SNAPSHOT.search(str(error)):
                raise SnapshotGone(
                    f"{self._address} no longer has snapshot {snapshot_id}."
                ) from None
            raise
        except zarr.errors.GroupNotFoundError:
            raise self._unlike("it is empty") from None
        if layout.GROUP not in root:
            raise self._unlike(f"it has no group {layout.GROUP}")
        return session.snapshot_id, root[layout.GROUP]

    def _describe(self) -> Snapshot:
        needed = [*layout.DIMENSIONS, *(field for field in FIELDS if field not in OPTIONAL_FIELDS)]
        if missing := [name for name in needed if name not in self._group]:
            raise self._unlike(f"it lacks {', '.join(missing)}")
        self._check_grid()
        time = self._time()
        valid = {
            field: self._flags(field, len(time)) == _VALID
            for field in FIELDS
            if field in self._group
        }
        fields = [field for field in valid if field not in OPTIONAL_FIELDS or valid[field].any()]
        for field in fields:
            self._check_field(field, len(time))
        sound = time[np.all([valid[field] for field in fields], axis=0)]
        early = time[self._flags("expver", len(time)) == _PROVISIONAL]
        return Snapshot(
            id=self._id,
            synthetic=bool(self._group.attrs.get("synthetic")),
            fields=fields,
            first_hour=time[0].isoformat(),
            years=_whole_years(sound),
            provisional_years=early.year.unique().tolist(),
        )

    def _check_grid(self) -> None:
        for name, expected in {
            "latitude": 90 - layout.STEP_DEG * np.arange(layout.N_ROWS),
            "longitude": layout.STEP_DEG * np.arange(layout.N_COLUMNS),
        }.items():
            found = self._group[name][:]
            if found.shape != expected.shape or not np.allclose(found, expected, 0, TOLERANCE_DEG):
                raise self._unlike(f"its {name} does not run from {expected[0]} to {expected[-1]}")

    def _time(self) -> pd.DatetimeIndex:
        axis = self._group["valid_time"]
        unit, _, epoch = str(axis.attrs.get("units")).partition(" since ")
        try:
            time = pd.Timestamp(epoch).tz_localize(None) + pd.to_timedelta(axis[:], unit)
            hourly = pd.date_range(time[0].floor("h"), periods=len(time), freq="h")
        except (ValueError, TypeError, IndexError):
            raise self._unlike("the units of its valid_time are unknown") from None
        if (time != hourly).any():
            raise self._unlike("its valid_time does not run hour by hour")
        return hourly

    def _check_field(self, field: str, hours: int) -> None:
        array = self._group[field]
        shape = hours, layout.N_ROWS, layout.N_COLUMNS
        if (array.shape, array.chunks) != (shape, _CHUNKS):
            raise self._unlike(f"{field} has the shape {array.shape}, in chunks of {array.chunks}")
        if array.dtype.kind != "f" or "scale_factor" in array.attrs:
            raise self._unlike(f"{field} is packed")
        if field in _RADIATION and not str(array.attrs.get("units", "J")).startswith("J"):
            raise self._unlike(f"{field} is in {array.attrs['units']}, not in J/m²")

    def _flags(self, name: str, hours: int) -> NDArray[np.uint8]:
        """The store's own verdict on each hour, where it gives one."""
        if f"status/{name}" not in self._group:
            return np.full(hours, _VALID, dtype=np.uint8)
        flags = self._group[f"status/{name}"][:]
        if flags.shape != (hours,):
            raise self._unlike(f"status/{name} does not have a flag for each hour")
        return flags

    def _unlike(self, difference: str) -> InputError:
        return InputError(
            f"{self._address} is not laid out as h2map expects: {difference}. Check "
            f"`downloads.open_store`, or upgrade h2map. {_OTHER_WAY}"
        )


def _whole_years(time: pd.DatetimeIndex) -> list[int]:
    counts = time.year.value_counts().sort_index()
    return [int(year) for year, n in counts.items() if n == 24 * (365 + calendar.isleap(year))]


def _gist(error: Exception) -> str:
    """The first line of an error, without the frame that icechunk draws around it."""
    lines = [line.strip(" x×|│") for line in str(error).splitlines()]
    return next((line[:200] for line in lines if line), type(error).__name__)
