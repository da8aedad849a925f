"""Sized plants on made-up profiles, for the tests of the bankable price."""

from dataclasses import replace

import pandas as pd
from support.studies import made_up_site

from h2map.config.schema import Config
from h2map.results.assumptions import Assumptions
from h2map.results.sizing import size_site
from h2map.results.store import Results


def sized(regions=("a",), **keys):
    """The results and the cost table. The region `blank` has no profile."""
    assumptions = Assumptions.read(Config.model_validate({"wacc": 0.08, **keys}))
    sites = [made_up_site(region, seed=seed) for seed, region in enumerate(regions)]
    sites = [
        replace(s, profile=None, reason="No file.") if s.region == "blank" else s for s in sites
    ]
    table = pd.DataFrame([size_site(assumptions, site) for site in sites])
    results = Results(table, "synthetic", True, "boxes", "WACC 8%", "ours", "5 MW", 33.33, [], [])
    return results, assumptions.costs
