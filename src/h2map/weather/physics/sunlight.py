"""Radiation against the sun's position, the clear-sky limit, and the other radiation fields."""

from collections.abc import Iterator

import numpy as np

from h2map.weather.physics.sample import (
    RADIATION,
    WATT,
    Fault,
    Flags,
    Sample,
    by_day,
    daily_cycle,
    figure,
    hours_late,
    mean,
    most,
    typical,
)

#: Shares of the sunlight above the air that reach the ground. Clear skies over the Andes, Tibet
#: and Antarctica pass about 0.85, and the darkest day of Berlin's 2017 passed 0.05.
CLEAREST, DARKEST_DAY = 0.92, 0.003
#: A daily peak this far from the sun's is in another hour. Afternoon clouds can move that of
#: ssrd as far, so there it counts only together with light while the sun is down.
LATE_H = 0.6
#: Below this mean, in W/m² above the air, it is too near the polar night to judge any share.
DIM = 15

_OTHER_UNITS = {
    "W/m² or Wh/m²": 3600,
    "kJ/m²": 1e3,
    "J/cm²": 1e4,
    "MJ/m²": 1e6,
    "kW/m² or kWh/m²": 3.6e6,
}
_MIXED_UP = "the radiation fields are mixed up"
_PLACE = "the latitudes, longitudes or dates do not belong to the values, as after a flip or shift"


def faults(sample: Sample) -> Iterator[Fault]:
    """What is wrong with the radiation, the surest finding first."""
    present = [field for field in RADIATION if field in sample.fields]
    if not sample.days:
        yield from _dark_hours(sample)
        return
    for field in present:
        yield from _too_dark(sample, field)
        yield from _brighter_than_the_sun(sample, field)
    if "tisr" in present:
        yield from _another_sun(sample)
    if "ssrd" in present:
        yield from _too_clear(sample)
        yield from _repeated(sample)
        for part in ("fdir", "ssr"):
            if part in present:
                yield from _share_of_ssrd(sample, part)
        if "fdir" in present:
            yield from _direct_under_clouds(sample)


def cause_of_excess(sample: Sample, field: str) -> str:
    """Why a radiation field has more light than the sun gives."""
    values = np.nan_to_num(sample.raw[field].astype(float), posinf=0, neginf=0)
    share = values.sum() / max(sample.top.sum(dtype=float), 1)
    steps, night = np.diff(values, axis=0), sample.ceiling == 0
    lit_nights = night.any() and (values[night] > WATT).mean() > 0.3
    if not steps.any():
        return "the field is constant"
    if share > 200 and not lit_nights:
        return "values in J/m² were multiplied by 3,600 or 1,000 once more"
    if lit_nights and (steps == 0).mean() > 0.9:
        return "each hour holds the sum or the mean of a whole day"
    lit = (sample.top[1:] > 0) & (values[1:] > WATT)
    repeats = most(steps[lit] == 0)
    if (lit_nights or share > 2.5) and (steps >= -0.1 * WATT).mean() > 0.85 and not repeats:
        return "these are running sums, as in ERA5-Land; subtract from each hour the one before"
    if share > 1.1 or repeats:
        return f"each value covers 3 or more hours instead of one, or {_PLACE}"
    if sample.days:
        late = hours_late(values, sample.top)
        middle = typical(late, np.ones(len(late), dtype=bool))
        if abs(middle) > LATE_H and most(np.abs((late - middle + 12) % 24 - 12) < 1):
            return _shifted(middle)
    return _PLACE


def _shifted(late_h: float) -> str:
    hours = round(late_h)
    size = "1 hour" if abs(hours) == 1 else f"{abs(hours)} hours"
    stamps = "each time marks the start of its hour instead of the end, " if hours == -1 else ""
    return (
        f"the daylight comes about {size} too {'late' if hours > 0 else 'early'}, so {stamps}"
        "the times are not UTC, or the longitudes are wrong"
    )


def _cause_of_dark(share: float) -> str:
    """`share` is the field over what is usual for it."""
    if share <= 1e-9:
        return "the field is empty, or its gaps were filled with zeros"
    misses = {unit: abs(np.log(share * factor)) for unit, factor in _OTHER_UNITS.items()}
    misses["W/m² or Wh/m²"] -= 0.4  # by far the most common
    unit = min(misses, key=lambda each: misses[each])
    return f"the values are in {unit}, which makes them {_OTHER_UNITS[unit]:,.0f} times too small"


def _spoiled_days(sample: Sample, flags: Flags) -> Flags | None:
    """The days with a marked hour in a third of the places, unless they are a stray one or two."""
    days = by_day(flags).max(axis=1).mean(axis=1) >= 1 / 3
    return days if days.sum() >= min(3, sample.days) else None


def _dark_hours(sample: Sample) -> Iterator[Fault]:
    """Less than a day can be told to be too dark, and no more."""
    if "ssrd" in sample.fields:
        light, top = mean(sample.fields["ssrd"]), mean(sample.top)
        if most(dark := (top > 100 * WATT) & (light < DARKEST_DAY * top)):
            yield _dark_fault(sample, "ssrd", typical(light, dark), typical(top, dark))


def _too_dark(sample: Sample, field: str) -> Iterator[Fault]:
    if field not in ("ssrd", "tisr"):
        return
    light, top = by_day(sample.fields[field]).mean(axis=1), by_day(sample.top).mean(axis=1)
    judged = (top > DIM * WATT) & ~np.isnan(light)
    dark = judged & (light < DARKEST_DAY * top)
    # One dark cell is not the whole file's fault, even if the others have polar night.
    days = (2 * dark.sum(axis=1) > judged.sum(axis=1)) & (dark.mean(axis=1) >= 0.2)
    if days.any():
        dark &= days[:, None]
        yield _dark_fault(sample, field, light[dark].mean(), top[dark].mean(), days)


def _dark_fault(
    sample: Sample, field: str, light: float, top: float, days: Flags | None = None
) -> Fault:
    usual = top if field == "tisr" else top / 2
    cause = _cause_of_dark(light / usual)
    if light <= 0 and np.abs(sample.lat).max() > 60:
        cause += f", or {_PLACE}"
    finding = f"averages {figure(light)} J/m² an hour, where about {figure(usual)} is expected"
    return sample.fault(field, finding, cause, days)


def _brighter_than_the_sun(sample: Sample, field: str) -> Iterator[Fault]:
    values = sample.fields[field]
    # The first factor allows for a sun at its mean distance all year.
    excess = values > 1.04 * sample.ceiling + 10 * WATT
    days = _spoiled_days(sample, excess)
    if days is None and field == "ssrd":
        excess = values > sample.top + 2 * WATT
        days = _spoiled_days(sample, excess)
        if days is not None and not most(np.abs(hours_late(values, sample.top)) > LATE_H):
            return
    if days is not None:
        worst = np.unravel_index(np.where(excess, values - sample.top, 0).argmax(), values.shape)
        finding = (
            f"is {figure(values[worst])} J/m² in an hour in which the sun gives only "
            f"{figure(sample.top[worst])} J/m² above the atmosphere"
        )
        yield sample.fault(field, finding, cause_of_excess(sample, field), days)


def _another_sun(sample: Sample) -> Iterator[Fault]:
    """tisr follows from time and place alone. ERA5's is within 10 W/m² of ours in each hour."""
    values = sample.fields["tisr"]
    top, error = mean(sample.top), mean(np.abs(values - sample.top))
    late = hours_late(values, sample.top)
    shifted = (np.abs(late) > LATE_H) & (np.abs(daily_cycle(sample.top)) > DIM * WATT)
    shifted &= error > 2 * WATT
    off = shifted | (error > 0.15 * top + 6 * WATT)
    if off.mean() >= 1 / 3:
        cause = _shifted(typical(late, shifted)) if most(shifted) else f"{_MIXED_UP}, or {_PLACE}"
        finding = (
            f"differs by {figure(typical(error, off))} J/m² an hour from what the sun's position "
            f"gives, which averages {figure(typical(top, off))} J/m²; they should be equal"
        )
        yield sample.fault("tisr", finding, cause)


def _too_clear(sample: Sample) -> Iterator[Fault]:
    values = sample.fields["ssrd"]
    top = mean(np.where(np.isnan(values), np.nan, sample.top))
    share = mean(values) / top
    if most(clear := (top > DIM * WATT) & (share > CLEAREST)):
        finding = (
            f"is {typical(share, clear):.0%} of the sunlight above the atmosphere, and the "
            f"clearest sky lets less than {CLEAREST:.0%} through"
        )
        yield sample.fault("ssrd", finding, f"it holds tisr, or {_PLACE}")


def _repeated(sample: Sample) -> Iterator[Fault]:
    values = sample.fields["ssrd"]
    same = (values[1:] == values[:-1])[values[1:] > 20 * WATT]
    if len(same) >= 6 * values.shape[1] and most(same):
        finding = (
            f"repeats the hour before in {same.mean():.0%} of the hours of daylight, but the sun "
            "moves on in every hour"
        )
        yield sample.fault("ssrd", finding, "each value covers 3 or more hours instead of one")


def _share_of_ssrd(sample: Sample, part: str) -> Iterator[Fault]:
    """Direct light and the light that the ground keeps are each some of ssrd, but never all."""
    values, whole = sample.fields[part], sample.fields["ssrd"]
    excess = values > 1.02 * whole + 3 * WATT
    if (days := _spoiled_days(sample, excess)) is not None:
        worst = np.unravel_index(np.where(excess, values - whole, 0).argmax(), values.shape)
        finding = (
            f"is {figure(values[worst])} J/m² in an hour in which ssrd, of which it is a part, "
            f"is only {figure(whole[worst])} J/m²"
        )
        normal = ", or fdir is measured facing the sun (DNI) instead of on level ground"
        yield sample.fault(part, finding, _MIXED_UP + (normal if part == "fdir" else ""), days)
    light, top = mean(whole), mean(sample.top)
    share, judged = mean(values) / light, light > DIM * WATT / 3
    if most(same := judged & (np.abs(share - 1) < 0.005)):
        finding = f"is {typical(share, same):.0%} of ssrd, of which it can only be a part"
        yield sample.fault(part, finding, "one field was saved under both names")
    if part == "fdir":
        # Days without direct light are real, and over snow they can even be bright.
        bright = (light > 0.5 * top) & (np.abs(sample.lat) < 45)
        judged &= bright | (sample.days >= 14)
    if most(small := judged & (share < DARKEST_DAY)):
        finding = (
            f"averages {figure(typical(mean(values), small))} J/m² an hour, where a large part "
            f"of ssrd ({figure(typical(light, small))} J/m²) is expected"
        )
        usual = 0.55 if part == "fdir" else 0.8
        yield sample.fault(part, finding, _cause_of_dark(typical(share, small) / usual))


def _direct_under_clouds(sample: Sample) -> Iterator[Fault]:
    """Where under 45% of the sunlight arrives, under a third of it is direct (Erbs et al. 1982)."""
    whole = sample.fields["ssrd"]
    dull = (sample.top > 150 * WATT) & (whole < 0.45 * sample.top)
    if dull.sum() < 10 * dull.shape[1]:
        return
    light = whole[dull].sum()
    direct = np.nansum(sample.fields["fdir"][dull]) / light
    kept = np.nansum(sample.fields["ssr"][dull]) / light if "ssr" in sample.fields else 0
    if direct > 0.82 or (direct > 0.65 and direct >= kept):
        finding = f"is {direct:.0%} of ssrd under thick clouds, where most light is diffuse"
        yield sample.fault("fdir", finding, "it holds ssr or the diffuse radiation")
