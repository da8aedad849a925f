"""Cuts from windows of hours. They are cheap to find, and settle a plant that has no battery.

In any window, production plus one full store must cover demand. Over the whole series production
alone must. Without a battery nothing more is needed. Each cut also allows for the most that a
battery could add, so it holds for every plant. Units and layout are those of `sweep`.
"""

from h2map.arrays import Floats
from h2map.compiled import compiled
from h2map.plant.sweep import BATTERY, CONSTANT, DEMAND, GENERATION, INPUT, STORE, Battery, generate

#: A violated window also gives cuts for other electrolysers, at these shares of the last step.
#: They fence in the next plant, which cuts the rounds by about a third.
NEIGHBOURS = (0.3, -0.3, 0.1, -0.1)
#: Three windows, each at the plant and at its neighbours.
MAX_CUTS = 3 * (1 + len(NEIGHBOURS))


@compiled()
def _extremes(series: Floats, x: Floats) -> tuple[float, float, int, int, float, int, int]:
    """An unbounded store's net gain, and the size, start and stop of its largest fall and rise."""
    generation, demand, e = series[GENERATION], series[DEMAND], x[INPUT]
    level = high = low = fall = rise = 0.0
    high_at = low_at = fall_start = fall_stop = rise_start = rise_stop = 0
    for hour in range(len(generation)):
        level += min(e, generation[hour]) - demand[hour]
        if level > high or level < low or high - level > fall or level - low > rise:  # seldom
            if level > high:
                high, high_at = level, hour + 1
            if level < low:
                low, low_at = level, hour + 1
            if high - level > fall:
                fall, fall_start, fall_stop = high - level, high_at, hour + 1
            if level - low > rise:
                rise, rise_start, rise_stop = level - low, low_at, hour + 1
    return level, fall, fall_start, fall_stop, rise, rise_start, rise_stop


@compiled(fastmath={"reassoc", "nsz"})
def _add_production(series: Floats, first: int, last: int, e: float, cut: Floats) -> None:
    """Add production less demand: `e` in the hours of full load, and generation in the others."""
    generation, demand = series[GENERATION, first:last], series[DEMAND, first:last]
    sources = len(cut) + INPUT
    on_e = needed = 0.0
    for source in range(0, sources, 2):  # two at a time, so the usual plant takes one pass
        partner = min(source + 1, sources - 1)
        one, other = series[source, first:last], series[partner, first:last]
        on_one = on_other = on_e = needed = 0.0
        for hour in range(len(generation)):
            short = 1.0 if generation[hour] < e else 0.0
            on_one += short * one[hour]
            on_other += short * other[hour]
            on_e += 1 - short
            needed += demand[hour]
        cut[source] += on_one
        if partner != source:
            cut[partner] += on_other
    cut[INPUT] += on_e
    cut[CONSTANT] -= needed


@compiled()
def _add_battery(
    generation: Floats, battery: Battery, e: float, level: float, cut: Floats
) -> float:
    """Add what a unit battery gives if it charges for free at full load. Return its last level."""
    charge, discharge, rate = battery
    up, down, drawn = rate * charge, rate / discharge, 0.0
    for hour in range(len(generation)):
        if generation[hour] >= e:
            level = min(level + up, 1.0)
        elif level > 0:
            step = min(level, down)
            level -= step
            drawn += step
    cut[BATTERY] += drawn * discharge
    return level


@compiled()
def _window_cut(
    series: Floats, battery: Battery, e: float, start: int, stop: int, cuts: Floats
) -> bool:
    """Write the cut that is tight for input `e` to the last row, and say whether it is new.

    The rows before it are cuts of the same window. A `stop` past the last hour wraps around.
    """
    hours, cut = series.shape[1], cuts[-1]
    spans = ((start, min(stop, hours)), (0, max(stop - hours, 0)))
    cut[:] = 0.0
    cut[STORE] = stop - start < hours
    for first, last in spans:
        _add_production(series, first, last, e, cut)
    for other in range(len(cuts) - 1):
        if cuts[other, INPUT] == cut[INPUT]:  # equal hours of full load give an equal cut
            return False
    level = 1.0
    for first, last in spans:
        level = _add_battery(series[GENERATION, first:last], battery, e, level, cut)
    return True


@compiled(error_model="numpy")
def _step(x: Floats, last: Floats) -> float:
    """How far generation per unit of input has moved, as a share of it and at most one half."""
    moved = size = 0.0
    for source in range(len(x) + INPUT):
        moved += abs(x[source] / x[INPUT] - last[source] / last[INPUT])
        size += x[source] / x[INPUT]
    return moved / size if moved < size / 2 else 0.5


@compiled()
def window_cuts(
    series: Floats, battery: Battery, x: Floats, last: Floats, eps: float, cuts: Floats
) -> int:
    """Write cuts for the windows in which plant `x` falls short, and return their number.

    `last` is the plant tried before. No cut for a plant with no battery means that it is feasible.
    """
    hours = series.shape[1]
    generate(series, x)
    gain, fall, fall_start, fall_stop, rise, rise_start, rise_stop = _extremes(series, x)
    step = _step(x, last)
    count = 0
    for start, stop, slack in (
        (0, hours, gain),
        (fall_start, fall_stop, x[STORE] - fall),
        (rise_stop, rise_start + hours, x[STORE] + gain - rise),  # around the end of the series
    ):
        if slack >= -eps:
            continue
        _window_cut(series, battery, x[INPUT], start, stop, cuts[count : count + 1])
        if slack + cuts[count, BATTERY] * x[BATTERY] >= -eps:
            continue
        first, count = count, count + 1
        for share in NEIGHBOURS:
            e = x[INPUT] * (1 + share * step)
            count += _window_cut(series, battery, e, start, stop, cuts[first : count + 1])
    return count
