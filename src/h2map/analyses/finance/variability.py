"""How each plot's output varies between months and between years."""

from statistics import NormalDist

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2map.config.land import LAND_TECHNOLOGIES
from h2map.plant.problem import HOURS_PER_YEAR
from h2map.profiles.cells import CellStore
from h2map.profiles.series import Profile, Site
from h2map.results.years import split_years

#: With fewer years, their spread is too unsure to size a loan on.
LEAST_YEARS_FOR_P90 = 5
_P90_DEVIATIONS = NormalDist().inv_cdf(0.9)
_MONTH_HOURS = 24 * np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def whole_years(time: pd.DatetimeIndex) -> list[slice]:
    """The hours of each whole year, or all as one if there are not two."""
    hours = np.arange(len(time), dtype=float)
    years = split_years(Site("", "", "", 0, 0, Profile(time, hours, hours))).values()
    own = [year.profile.pv for year in years if year.profile]
    return [slice(int(hours[0]), int(hours[-1]) + 1) for hours in own]


def output_spreads(store: CellStore, plots: pd.DataFrame) -> pd.DataFrame:
    """Each plot's `monthly_sd` and `yearly_sd`: population standard deviations in MWh/kW.

    The first is that of the twelve months of a mean year, and NaN unless the weather has most of
    each. The second is NaN with under two years.
    """
    cells, years = np.unique(plots["cell"]), whole_years(store.time)
    months = [np.flatnonzero(store.time.month == month) for month in range(1, 13)]
    tables = [
        pd.DataFrame(
            {"monthly_sd": _monthly_sd(hourly, months), "yearly_sd": _yearly_sd(hourly, years)}
            | {"technology": technology, "cell": batch}
        )
        for batch, factors in store.batches(cells)
        for technology, hourly in zip(LAND_TECHNOLOGIES, factors, strict=True)
    ]
    keys = ["technology", "cell"]
    return plots[keys].join(pd.concat(tables).set_index(keys), on=keys).drop(columns=keys)


def p90_share(spread: pd.Series) -> pd.Series:
    """The output of a poor (P90) year over the mean, if years follow a normal distribution.

        P90 share = 1 − 1.2816 × spread, and at least 0

    Parameters
    ----------
    spread : Series
        The standard deviation of yearly output over its mean. [fraction]

    Returns
    -------
    Series
        The share of the mean output that nine years in ten reach. [fraction]
    """
    return (1 - _P90_DEVIATIONS * spread).clip(lower=0)


def _monthly_sd(hourly: NDArray[np.float32], months: list[NDArray[np.intp]]) -> NDArray[np.float64]:
    """The standard deviation of output between months [MWh/kW], from hourly capacity factors."""
    if (np.array(list(map(len, months))) < 0.9 * _MONTH_HOURS).any():
        return np.full(len(hourly), np.nan)
    means = [hourly.take(hours, axis=1).mean(axis=1, dtype=float) for hours in months]
    return (np.column_stack(means) * _MONTH_HOURS / 1000).std(axis=1)


def _yearly_sd(hourly: NDArray[np.float32], years: list[slice]) -> NDArray[np.float64]:
    """The standard deviation of output between years [MWh/kW], from hourly capacity factors."""
    if len(years) < 2:
        return np.full(len(hourly), np.nan)
    means = [hourly[:, hours].mean(axis=1, dtype=float) for hours in years]
    return (np.column_stack(means) * HOURS_PER_YEAR / 1000).std(axis=1)
