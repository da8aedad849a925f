"""The search for the least price, or grant, with which a project meets all thresholds at P90."""

from collections.abc import Callable, Mapping
from functools import cache

import numpy as np

from h2map.analyses.finance.cashflow import Project, evaluate, p90, subset
from h2map.analyses.finance.price_settings import BankablePriceSettings
from h2map.arrays import Floats

THRESHOLDS = ("npv", "dscr", "tenor")
#: Debt that is sized at the DSCR meets it but for rounding.
_ROUNDING = 1e-9


def margins(project: Project, settings: BankablePriceSettings) -> dict[str, float]:
    """By how much the P90 of each measure beats its threshold. NaN fails, as does less than 0."""
    return _at_p90(_each_draw(project, settings))


def unmet(found: Mapping[str, float]) -> list[str]:
    """The thresholds that these margins miss."""
    return [name for name, margin in found.items() if not margin >= 0]


def least(
    vary: Callable[[float], Project],
    settings: BankablePriceSettings,
    likely_most: float,
    most: float,
    tolerance: float,
) -> tuple[float | None, list[str]]:
    """The least `x` up to `most` at which `vary(x)` passes, and what fails just below it.

    If there is none: None, and what fails at `most`.
    """
    at = cache(lambda x: margins(vary(x), settings))
    low, high = _estimate(vary, settings, likely_most, tolerance)
    step = high - low
    while unmet(at(high)):
        if high >= most:
            return None, unmet(at(high))
        low, high, step = high, min(high + step, most), 4 * step
    while not unmet(at(low)):
        if low == 0:
            return 0.0, []
        low, high, step = max(low - step, 0.0), low, 4 * step
    while high - low > tolerance:
        middle = (low + high) / 2
        low, high = (middle, high) if unmet(at(middle)) else (low, middle)
    binding = unmet(at(low))
    if binding == ["npv"]:  # which is a straight line over so short a stretch
        below, above = at(low)["npv"], at(high)["npv"]
        root = (low + (high - low) * below / (below - above)) * (1 + 1e-12)
        high = high if unmet(at(root)) else root
    return high, binding


def _estimate(
    vary: Callable[[float], Project], settings: BankablePriceSettings, high: float, tolerance: float
) -> tuple[float, float]:
    """A quick bisection, which takes a draw that fares alike at both ends to do so in between.

    That is nearly always so, and leaves half as many draws to work out at each step.
    """
    low, shape = 0.0, (len(THRESHOLDS), np.size(vary(high).investment))
    at_low, at_high = np.full(shape, -1.0), np.full(shape, 1.0)
    while high - low > tolerance:
        middle, found = (low + high) / 2, at_high.copy()
        undecided = np.flatnonzero(((at_low >= 0) != (at_high >= 0)).any(axis=0))
        found[:, undecided] = _each_draw(subset(vary(middle), undecided), settings)
        if unmet(_at_p90(found)):
            low, at_low = middle, found
        else:
            high, at_high = middle, found
    return low, high


def _each_draw(project: Project, settings: BankablePriceSettings) -> Floats:
    outcome = evaluate(project, in_full=False)
    cover = outcome.dscr - settings.dscr + _ROUNDING
    return np.array([outcome.npv, cover, settings.max_tenor - outcome.tenor])


def _at_p90(found: Floats) -> dict[str, float]:
    return {name: p90(row, True) for name, row in zip(THRESHOLDS, found, strict=True)}
