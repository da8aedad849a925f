"""Plants for any CAPEX within the sliders' range, and how near to the optimum they come."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.stats import qmc

from h2map.analyses.whatif.target import CASES
from h2map.arrays import Floats
from h2map.economics.cost_table import CostTable
from h2map.results.alternatives import Search
from h2map.results.sizing import Row
from h2map.results.stored_plants import RATES, StoredPlants

#: The lowest and the highest factor on each part's CAPEX.
FACTORS = (0.5, 2.0)
#: A case's plant is kept only if it is cheaper than all kept so far by this share.
WORTH_KEEPING = 0.003
#: The last cases also measure the excess, each before its own plant can be kept.
_TRIALS = CASES // 4
#: The points are stretched beyond the ranges and cut back, as plants differ most at their ends.
_STRETCH = 0.15


@cache
def _points(dimensions: int) -> Floats:
    points = qmc.Sobol(dimensions, seed=0).random(CASES)
    return np.clip(points * (1 + 2 * _STRETCH) - _STRETCH, 0, 1)


def over_costs(search: Search) -> Row:
    """A region's plants for the fields and the sliders, and the excess in each trial."""
    plants, excess = search.along_wacc()
    pricing = search.pricing
    names = [part.name for part in pricing.sized]
    misses = []
    for point in _points(1 + len(names)):
        rate = float(RATES[0] + point[0] * (RATES[1] - RATES[0]))
        spread = FACTORS[0] * (FACTORS[1] / FACTORS[0]) ** point[1:]
        factors = dict(zip(names, spread.tolist(), strict=True))
        best = search.best(rate, factors)
        least, *others = pricing.yearly_usd([best, *plants], search.rates(rate), factors)
        misses.append(max(float((min(others) - least) / abs(least)), 0.0))
        if misses[-1] > WORTH_KEEPING:
            plants.append(best)
    return {"plants": plants, "excess": excess, "trials": misses[-_TRIALS:]}


def gather(rows: Sequence[Row], costs: CostTable, weather: str = "") -> StoredPlants:
    """All regions' plants, with the excess that 99% of trials stay within, and the worst."""
    trials = [miss for row in rows for miss in row.get("trials", ())] or [0.0]
    capex = {"factors": FACTORS, "usual": float(np.quantile(trials, 0.99)), "worst": max(trials)}
    return replace(StoredPlants.gather(rows, costs), capex=capex, weather=weather)
