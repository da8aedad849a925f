"""Wind, roughness and temperature against the ranges of real climates."""

from collections.abc import Iterator

import numpy as np

from h2map.weather.physics.sample import (
    UNITS,
    Fault,
    Sample,
    by_day,
    daily_cycle,
    figure,
    hours_late,
    mean,
    most,
    typical,
)

#: For periods of at least so many days, the highest mean speed at 100 m in m/s: within 35° of the
#: equator, up to 60°, and beyond. They are h2map's own bounds, set to lie above the Somali jet,
#: the Southern Ocean, the coast of Antarctica and, for a few days, a typhoon.
WINDIEST = {360: (13, 16, 24), 170: (14.5, 17, 26), 25: (19, 20, 30), 7: (28, 28, 38), 0: (60,) * 3}
#: Rough land brakes the wind. These are the highest mean friction velocities in m/s, which is
#: 0.4 × speed / ln(100 m / roughness). Berlin has 0.5, and 12 m/s over tall forest give 1.1.
MOST_FRICTION = {360: 1.05, 25: 1.35, 0: np.inf}
#: The lowest mean speed of a week in m/s. Rain forests and deep valleys have about 1.
CALMEST = 0.3
#: Forests and cities have a roughness of 1 to 3 m.
ROUGHEST_M = 5
#: The range of mean temperatures in K. The records for single readings are 184 and 330.
COLDEST, HOTTEST = 180, 325

_EMPTY = "the field is empty, or a single value was put in place of missing data"


def faults(sample: Sample) -> Iterator[Fault]:
    """What is wrong with the fields other than radiation."""
    if {"u100", "v100"} <= sample.fields.keys():
        yield from _components(sample)
        yield from mean_speed(sample)
    if "fsr" in sample.fields:
        yield from _roughness(sample)
    if "t2m" in sample.fields:
        yield from _constant(sample, "t2m", sample.fields["t2m"])
        yield from _temperature(sample)


def mean_speed(sample: Sample) -> Iterator[Fault]:
    """Wind that is stronger or weaker than any climate's, over a period of any length."""
    speed = mean(np.hypot(sample.fields["u100"], sample.fields["v100"]))
    by_zone = next(limits for days, limits in WINDIEST.items() if sample.days >= days)
    limit = np.array(by_zone, dtype=float)[np.digitize(np.abs(sample.lat), [35, 60])]
    if "fsr" in sample.fields:
        friction = next(limit for days, limit in MOST_FRICTION.items() if sample.days >= days)
        roughness_m = mean(sample.fields["fsr"]).clip(1e-5, 2)
        braked = np.fmin(limit, friction / 0.4 * np.log(100 / roughness_m))
        limit = np.where(np.abs(sample.lat) < 60, braked, limit)  # not winds off an ice sheet
    if most(windy := speed > limit):
        finding = (
            f"and v100 give a mean speed of {figure(typical(speed, windy))} m/s; at this latitude "
            f"and roughness, {typical(limit, windy):.0f} m/s is the highest possible mean over "
            "such a period"
        )
        yield sample.fault("u100", finding, "the wind is in km/h, knots or miles per hour")
    if sample.days and most(calm := speed < (CALMEST if sample.days >= 7 else CALMEST / 3)):
        finding = (
            f"and v100 give a mean speed of {figure(typical(speed, calm))} m/s; the calmest "
            "climates have about 1 m/s"
        )
        yield sample.fault("u100", finding, "the values were scaled down, or are not wind")


def _components(sample: Sample) -> Iterator[Fault]:
    u, v = sample.fields["u100"], sample.fields["v100"]
    # A speed in one component and zeros in the other is right: the direction plays no part.
    for field, own, other in [("u100", u, v), ("v100", v, u)]:
        holds_speed = not (other < 0).any() and (other > 0).any()
        if not holds_speed or (np.abs(own) > 0).any():
            yield from _constant(sample, field, own)
    if sample.days and (days := (by_day(u == v).min(axis=1).mean(axis=1) > 0.5)).any():
        finding = f"equals v100 in every hour, at up to {figure(np.nanmax(np.abs(u)))} m/s"
        cause = "the speed was given as both components; give it as u100, with zeros as v100"
        yield sample.fault("u100", f"{finding}, but real components differ", cause, days)


def _constant(sample: Sample, field: str, values: np.ndarray) -> Iterator[Fault]:
    hours = by_day(values)
    still = (hours == hours[:, :1]).all(axis=1)
    # Rounded readings of one station can stand still for a day.
    days = still.mean(axis=1) > 0.5
    if sample.days and days.sum() >= min(2, sample.days):
        value = figure(typical(hours[:, 0], still))
        finding = f"stays at {value} {UNITS[field]} all day, but real weather changes by the hour"
        yield sample.fault(field, finding, f"{_EMPTY}, or these are daily means", days)


def _roughness(sample: Sample) -> Iterator[Fault]:
    roughness = mean(sample.fields["fsr"])
    expected = "real surfaces have from 0.00002 m (calm sea) to 3 m (forest)"
    if most(rough := roughness > ROUGHEST_M):
        finding = f"is {figure(typical(roughness, rough))} m; {expected}"
        yield sample.fault("fsr", finding, "the roughness is in cm or mm")
    if sample.days and (roughness == 0).all():
        yield sample.fault("fsr", f"is 0 m everywhere; {expected}", _EMPTY)


def _temperature(sample: Sample) -> Iterator[Fault]:
    values = sample.fields["t2m"]
    level = mean(values)
    if most(off := (level < COLDEST) | (level > HOTTEST)):
        finding = (
            f"averages {figure(typical(level, off))} K; real climates have {COLDEST} to {HOTTEST} K"
        )
        yield sample.fault("t2m", finding, "the unit was converted wrongly")
    if sample.days >= 14:
        # The only sign of wrong times in a file that holds no radiation.
        late = hours_late(values, sample.top)
        clear_cycle = (np.abs(daily_cycle(values)) > 1.5) & (np.abs(sample.lat) < 60)
        if most(off := clear_cycle & ((late < -2) | (late > 7))):
            finding = (
                f"peaks at about {(12 + typical(late, off)) % 24:.0f}:00 local solar time, but "
                "real days are warmest in the afternoon"
            )
            yield sample.fault("t2m", finding, "the times are not UTC, or the longitudes are wrong")
