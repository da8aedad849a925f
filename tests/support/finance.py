"""Made-up PV and wind projects, and the shipped studies' projects at a given output."""

import numpy as np
import pandas as pd
from support.potential import REGIONS, plots_of, steady_store
from support.studies import ROOT

from h2map.analyses.finance.power import PowerProjects
from h2map.analyses.finance.settings import FinanceSettings
from h2map.analyses.potential.financing import Financing, FinancingTerms
from h2map.analyses.registry import load_scenarios
from h2map.config.load import read_yaml

PLANT = {
    **{"technology": "pv", "years": 20, "output": 1.5, "p90_share": 0.94, "wacc": 0.08},
    **{"capex": 700, "opex": 20, "variable_cost": 0, "premium": 0},
    **{"replacement_share": 0, "replacement_years": 10, "tariff_low": 80, "tariff_high": 90},
    **{"line": 0, "grid_km": 0, "substations": 0, "road": 0, "road_km": 0},
    **{"project_mw": 50, "degradation": 0, "terms": FinancingTerms()},
    **{"monthly_sd": 0.01, "yearly_sd": np.nan},
}


def made_up_projects(count, seed=0, **fixed):
    """Projects that all differ, from hopeless to very profitable."""
    rng = np.random.default_rng(seed)
    low = rng.uniform(50, 150, count)
    drawn = {
        "output": rng.uniform(0.6, 2.2, count),
        "wacc": rng.uniform(0.04, 0.14, count),
        "years": rng.choice([20, 25], count),
        "tariff_low": low,
        "tariff_high": low * rng.choice([1, 1.15], count),
    }
    return pd.DataFrame(PLANT | drawn | fixed)


def study(name):
    files = ROOT / "config/config.yaml", ROOT / f"config/studies/{name}.yaml"
    return load_scenarios(*map(read_yaml, files))


def power_projects(folder, config, pv, wind=None, regions=REGIONS, **columns):
    """A plot of 10 km² for each capacity factor, in the regions a, b and c in turn."""
    count = len(pv)
    store = steady_store(folder, pv, pv if wind is None else wind)
    land = {"region": np.resize(REGIONS["region"], count), "cell": range(count), "area_km2": 10.0}
    return PowerProjects.build(plots_of(store, land).assign(**columns), regions, store, config)


def with_terms(numbers, chosen):
    """A project's numbers, or a table of them, with the terms that these settings give."""
    terms = chosen.terms(Financing(), "THA")
    return numbers | {"terms": terms} if isinstance(numbers, dict) else numbers.assign(terms=terms)


def settings(**keys):
    return FinanceSettings.model_validate(keys)
