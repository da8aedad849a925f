"""The shipped sets of costs: the study's table, scaled as other sources' costs differ or fall."""

import csv

import numpy as np

from h2map.config.cost_sets import LEVELS, STUDY_YEAR, CostSet
from h2map.economics.entries import Entries
from h2map.files import WORKFLOW

SETS_TABLE = WORKFLOW / "config" / "cost-sets.csv"


def factors(chosen: CostSet) -> dict[str, float]:
    """By technology, its CAPEX in a set over that in the study. Years between are interpolated."""
    capex: dict[str, dict[str, float]] = {}
    for row in csv.DictReader(SETS_TABLE.read_text(encoding="utf-8").splitlines()):
        capex.setdefault(row["technology"], {})[row["set"]] = float(row["capex"])
    found = {}
    for technology, by_set in capex.items():
        years = sorted(int(name) for name in by_set if name.isdigit())
        path = [by_set[str(year)] for year in years]
        then, now = np.interp([chosen.year, STUDY_YEAR], years, path)
        level = by_set[chosen.level] / by_set[LEVELS[0]] if chosen.level in by_set else 1.0
        found[technology] = float(then / now * level)
    return found


def scaled_to(chosen: CostSet, entries: Entries) -> Entries:
    """The study's CAPEX and fixed OPEX in a set."""
    scaled: Entries = {}
    for technology, factor in factors(chosen).items():
        for key in ((technology, "capex"), (technology, "opex")) if factor != 1 else ():
            scaled[key] = {
                country: (
                    float(f"{value * factor:.6g}"),
                    f"{source}; ×{factor:.3f} by cost-sets.csv",
                )
                for country, (value, source) in entries[key].items()
            }
    return scaled
