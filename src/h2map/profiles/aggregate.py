"""One profile per region: the weighted mean of its cells."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from h2map.config.land import LAND_TECHNOLOGIES
from h2map.config.weather import PvSettings, WindSettings
from h2map.profiles.cells import CellStore
from h2map.profiles.overlap import share_outside
from h2map.profiles.series import Profile, Site
from h2map.weather.hours import spell
from h2map.weather.source import Cells

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

#: Hours × regions, and hours × cells, that are held at once.
BLOCK_VALUES = 4_000_000
#: Keeps the weights of cells that never produce from all being zero.
_LEAST_MEAN = 1e-12
#: Weather of one point stands for a region of up to 16 cells, which is about 100 km across.
_COVERAGE_OF_A_POINT = 1 / 16


def regional_sites(
    regions: "GeoDataFrame",
    overlap: pd.DataFrame,
    store: CellStore,
    pv: PvSettings,
    wind: WindSettings,
    min_coverage: float,
) -> Iterator[Site]:
    """A site for each region, in order, with its profile or the reason it has none.

    A cell weighs its `pv_area_km2` or `wind_area_km2` in `overlap`, or else its `area_km2`, times
    its mean capacity factor to the `weight_exponent`.
    """
    if store.grid.size == 1:
        min_coverage = min(min_coverage, _COVERAGE_OF_A_POINT)
    step = max(1, BLOCK_VALUES // len(store.time))
    for start in range(0, len(regions), step):
        batch = regions.iloc[start : start + step]
        rows = overlap[overlap["region"].isin(batch["region"])]
        owners = pd.Index(batch["region"]).get_indexer(rows["region"])
        cells, columns = np.unique(rows["cell"].to_numpy(dtype=np.int64), return_inverse=True)
        means = [
            _Mean(
                rows, name, (owners, columns), (len(batch), len(cells)), len(store.time), exponent
            )
            for name, exponent in zip(
                LAND_TECHNOLOGIES, (pv.weight_exponent, wind.weight_exponent), strict=True
            )
        ]
        for first in range(0, len(cells), step):
            some = slice(first, first + step)
            for mean, factors in zip(means, store.read(cells[some]), strict=True):
                mean.add(some, factors)
        yield from _sites(batch, cells, means, store, min_coverage)


class _Mean:
    """One technology's weighted mean for some regions, summed up a few cells at a time."""

    def __init__(
        self,
        rows: pd.DataFrame,
        technology: str,
        places: tuple[Cells, Cells],
        shape: tuple[int, int],
        hours: int,
        exponent: float,
    ) -> None:
        whole = rows["area_km2"].to_numpy(dtype=float)
        available = np.asarray(rows.get(f"{technology}_area_km2", whole), dtype=float)
        if not (available >= 0).all():
            raise ValueError(f"The areas for {technology} must be numbers, and not negative")
        self.technology = technology
        self.area_km2 = np.bincount(places[0], available, shape[0])
        # A region with no land to build on still has weather: that of its whole area.
        weights = np.where(self.area_km2[places[0]] > 0, available, whole)
        self._weights = sparse.csc_array((weights, places), shape=shape)
        self._weights.eliminate_zeros()
        self._exponent = exponent
        self._sum = np.zeros((shape[0], hours))
        self._total = np.zeros(shape[0])
        #: For each cell, the first hour without a value, or -1.
        self._first_gap = np.full(shape[1], -1)

    def add(self, columns: slice, factors: NDArray[np.float32]) -> None:
        means = factors.mean(axis=1, dtype=np.float64)
        gappy = np.isnan(means)
        self._first_gap[columns][gappy] = np.isnan(factors[gappy]).argmax(axis=1)
        merit = np.maximum(means, _LEAST_MEAN) ** self._exponent
        weights = self._weights[:, columns] @ sparse.diags_array(merit)
        self._sum += weights @ factors
        self._total += weights.sum(axis=1)

    def series(self, region: int) -> NDArray[np.float32] | None:
        """None for a region that has no cell."""
        total = self._total[region]
        return (self._sum[region] / total).astype(np.float32) if total else None

    def first_gap(self, region: int) -> tuple[int, int] | None:
        """The earliest hour that one of the region's cells lacks, and that cell's column."""
        if not np.isnan(self._sum[region]).any():
            return None
        columns = self._weights[[region], :].nonzero()[1]
        return min((self._first_gap[c], c) for c in columns if self._first_gap[c] >= 0)


def _sites(
    batch: "GeoDataFrame", cells: Cells, means: list[_Mean], store: CellStore, min_coverage: float
) -> Iterator[Site]:
    for i, (region, name, country, shape) in enumerate(
        zip(batch["region"], batch["name"], batch["country"], batch.geometry, strict=True)
    ):
        pv, wind = (mean.series(i) for mean in means)
        outside = share_outside(shape, store.grid) if shape is not None else 1.0
        profile = None
        if outside > round(1 - min_coverage, 7) or outside == 1:
            reason = (
                f"{100 * outside:.3g}% of the region lies outside the weather ({store.grid}). "
                "Use weather that covers it, or lower weather.min_coverage."
            )
        elif pv is None or wind is None:
            reason = "The region has no area."
        elif not (reason := _gap_reason(i, cells, means, store)):
            profile = Profile(store.time, pv, wind)
        pv_km2, wind_km2 = (float(mean.area_km2[i]) for mean in means)
        yield Site(region, name, country, pv_km2, wind_km2, profile, reason)


def _gap_reason(region: int, cells: Cells, means: list[_Mean], store: CellStore) -> str:
    gaps = [(*gap, mean.technology) for mean in means if (gap := mean.first_gap(region))]
    if not gaps:
        return ""
    hour, column, technology = min(gaps)
    lon, lat = store.grid.centres(cells[column])
    value = store.gap(technology, cells[column])
    return (
        f"The weather for {'PV' if technology == 'pv' else technology} is missing or impossible in "
        f"the cell at longitude {lon:g}, latitude {lat:g}, first at {spell(store.time[hour])}"
        + (f": {value}." if value else ".")
    )
