"""Fields that are missing or beyond the possible in many hours of most places."""

from collections.abc import Iterator

import numpy as np

from h2map.weather.physics.sample import (
    POSSIBLE,
    RADIATION,
    UNITS,
    Fault,
    Sample,
    Values,
    figure,
    most,
    typical,
)
from h2map.weather.physics.sunlight import cause_of_excess

#: Up to this share of the hours, or this many, are gaps in the weather and no fault of the field.
FEW_SHARE, FEW_HOURS = 0.1, 6


def faults(sample: Sample) -> Iterator[Fault]:
    """A fault for each such field."""
    for field, values in sample.raw.items():
        bad = np.isnan(sample.fields[field])
        count = bad.sum(axis=0)
        many = count > max(FEW_SHARE * len(bad), min(FEW_HOURS, len(bad) - 1))
        if not most(many):
            continue
        numbers = bad & np.isfinite(values)
        value = typical(values, numbers) if 2 * numbers.sum() > bad.sum() else np.nan
        is_fill = np.isnan(value) or _is_fill(values[numbers], value)
        if is_fill and not many.all():
            continue  # a mask, as of the sea: regions in the other cells still have weather
        hours = np.flatnonzero(bad[:, many].any(axis=1))
        share, (low, high) = f"{bad.mean():.0%} of the values", POSSIBLE[field]
        if np.isnan(value):
            finding = f"has no number (NaN) in {share}; each hour needs one"
            cause = "the download is incomplete, or files on different grids were merged"
        else:
            finding = (
                f"is {figure(value)} {UNITS[field]} or similar in {share}; only {figure(low)} to "
                f"{figure(high)} {UNITS[field]} is possible"
            )
            fill = "a fill value stands for missing data, or the field is empty"
            cause = fill if is_fill else _cause(sample, field, value)
        yield Fault(field, finding, cause, sample.time[hours[0]], sample.time[hours[-1]])


def _is_fill(impossible: Values, value: float) -> bool:
    return bool((impossible == value).mean() > 0.9 and (abs(value) >= 99 or value == 0))


def _cause(sample: Sample, field: str, value: float) -> str:
    values = sample.raw[field][np.isfinite(sample.raw[field])]
    if 1000 < np.abs(values).max() <= 2**16 and (values == values.round()).all():
        return "packed integers were saved without their scale_factor and add_offset"
    if field in RADIATION:
        return cause_of_excess(sample, field) if value > 0 else "the sign is reversed"
    if field == "t2m" and -130 < value < 150:
        return "the temperature is in °F" if values.max() > 57 else "the temperature is in °C or °F"
    if field == "t2m":
        return "273.15 was added twice, or this is another field"
    if field == "fsr":
        return "it is the logarithm of the roughness" if value < 0 else "it is in cm or mm"
    return "the wind is in cm/s, or this is another field"
