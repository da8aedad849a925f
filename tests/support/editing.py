"""Scenarios with sized and stored plants, and what a reader does with their page."""

from dataclasses import replace

import pandas as pd
from support.reports import store_scenario, store_shapes

from h2map.analyses.whatif import plants as whatif
from h2map.results.alternatives import along_wacc, find_for_site, without_rates
from h2map.results.assumptions import Assumptions
from h2map.results.rate_offsets import rate_offsets
from h2map.results.sizing import size_site, to_table
from h2map.results.store import Results
from h2map.results.stored_plants import StoredPlants


def sized(config, sites):
    assumptions = Assumptions.read(config)
    return to_table([size_site(assumptions, site) for site in sites]).assign(area_km2=1e4)


def editable(folder, config, sites, name="base", sliders=False):
    """A scenario of these sites, as the workflow makes it."""
    assumptions = without_rates(config)
    offsets = rate_offsets(Assumptions.read(config).wacc)
    find, gather = along_wacc, StoredPlants.gather
    if sliders:
        find, gather = whatif.over_costs, whatif.gather
    rows = [find_for_site(find, assumptions, offsets, site) for site in sites]
    gather(rows, assumptions.costs).write(folder / "stored.json")
    labels = ("synthetic weather", True, "Boxes", "WACC: made up", "made up", "5 MW")
    results = Results(sized(config, sites), *labels, 33.33, [], [])
    shapes = store_shapes(folder / "shapes.parquet", [site.region for site in sites])
    scenario = store_scenario(folder, name, results, shapes, config=config)
    return replace(scenario, stored=StoredPlants.read(folder / "stored.json"))


def saved(page, button):
    with page.expect_download() as started:
        page.click(button)
    return started.value.path()


def shown(page):
    return pd.read_csv(saved(page, "#download"), index_col="region").sort_index()


def field(page, country):
    return page.get_by_label(f"WACC of {country}", exact=True)


def paste(page, text):
    page.evaluate("document.querySelector('#editor details').open = true")
    page.fill("#pasted", text)
    return page.inner_text("#edit-message")
