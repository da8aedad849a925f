"""Results whose regions have names that a careless writer would run or mangle."""

from dataclasses import replace

import pandas as pd
from support.studies import made_up_site

from h2map.config.load import load_config
from h2map.results.assumptions import Assumptions
from h2map.results.sizing import size_site
from h2map.results.store import Results

AWKWARD_NAMES = ["<script>alert(1)</script>", "=1+1", "$x^$", "../a", "Miền Bắc"]


def results_named(names=AWKWARD_NAMES, **changes):
    """A region for each name, which is also its id. The last one has no profile."""
    assumptions = Assumptions.read(load_config({"wacc": 0.07}))
    sites = [made_up_site(name, seed=seed, hours=48) for seed, name in enumerate(names)]
    sites[-1] = replace(sites[-1], profile=None, reason="There is no profile.")
    table = pd.DataFrame([size_site(assumptions, site) for site in sites]).assign(area_km2=1e4)
    labels = "Natural Earth", "WACC 7%", "for 2030", "5 MW"
    return replace(Results(table, "synthetic weather", True, *labels, 33.33, [], []), **changes)
