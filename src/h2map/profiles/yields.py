"""Warnings of users' profiles that no real PV plant or wind farm would give."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2map.profiles.series import Profile

#: Full-load hours a year. They are h2map's own bounds, set to lie beyond tracking PV in the
#: Atacama, PV in the Arctic, and the best wind farms. Calm places have next to no wind output.
PLAUSIBLE_FLH = {"pv": (350, 3500), "wind": (10, 6200)}
#: A profile that was divided by 100 once too often never exceeds 0.01.
_TINY_PEAK = 0.0101
#: Fewer hours than this may be all of one season.
_MOST_OF_A_YEAR = 300 * 24


def profile_warnings(profile: Profile, name: str) -> list[str]:
    """What the profile called `name` lacks, or is implausible in. A column of zeros is fine."""
    lacking = [
        f"{name} has no series for {part}, so none is built, and its full-load hours are not known."
        for part in profile.absent
    ]
    return lacking + _implausible(profile, name)


def _implausible(profile: Profile, name: str) -> list[str]:
    if len(profile.time) < 48:
        return []
    pv_lacks_nights = profile.pv.any() and _is_round_the_clock(profile.pv, profile.time)
    wind_has_nights = len(profile.time) >= 7 * 24 and _has_nights(profile.wind, profile.time)
    if wind_has_nights and (pv_lacks_nights or not profile.pv.any()):
        return [f"{name}: wind stops every night and pv does not. The columns seem to be swapped."]
    findings = [_yield_finding("pv", profile.pv), _yield_finding("wind", profile.wind)]
    if pv_lacks_nights:
        findings.append(
            f"pv produces in {(profile.pv > 0).mean():.0%} of the hours, also at night. Outside "
            "the polar summer that is not possible. Check that the column holds hourly PV output."
        )
    if wind_has_nights:
        findings.append("wind stops every night, as PV does. Check that the column holds wind.")
    return [f"{name}: {finding}" for finding in findings if finding]


def _yield_finding(column: str, values: NDArray[np.floating]) -> str:
    flh, (low, high) = 8760 * values.mean(), PLAUSIBLE_FLH[column]
    if not values.any():
        return ""
    if values.max() <= _TINY_PEAK and len(values) >= 7 * 24:
        return (
            f"{column} never exceeds {values.max():.2g}, where full output is 1. Check that it was "
            "not divided by 100 twice, or by too large a capacity."
        )
    if len(values) >= _MOST_OF_A_YEAR and not low <= flh <= high:
        return (
            f"{column} gives {flh:,.0f} full-load hours a year, and real sites have {low:,} to "
            f"{high:,}. Check that it is output divided by the installed capacity."
        )
    return ""


def _mean_day(values: NDArray[np.floating], time: pd.DatetimeIndex) -> NDArray[np.floating]:
    hour = time.hour.to_numpy()
    return np.bincount(hour, values, 24) / np.bincount(hour, minlength=24).clip(min=1)


def _has_nights(values: NDArray[np.floating], time: pd.DatetimeIndex) -> bool:
    """Whether six hours of the day never produce, although most days do."""
    day = _mean_day(values, time)
    return bool((day < 0.002 * day.max()).sum() >= 6 and (values > 0).mean() > 0.25)


def _is_round_the_clock(values: NDArray[np.floating], time: pd.DatetimeIndex) -> bool:
    day = _mean_day(values, time)
    return bool(day.min() > 0.1 * day.max() or (values > 0.002 * values.max()).mean() > 0.8)
