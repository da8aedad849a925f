"""Figures that only sums by hand pin down."""

import numpy as np
import pandas as pd
import pytest
from support.studies import made_up_site

from h2map.config.load import load_config
from h2map.config.solver import VerifySettings
from h2map.errors import H2mapError
from h2map.plant.solve import solve
from h2map.profiles.series import Origin, Profile, Site
from h2map.profiles.store import write_profiles
from h2map.results.assumptions import Assumptions
from h2map.results.metrics import usd_per_kg
from h2map.results.networks import prove_site
from h2map.results.sizing import part_year_warnings, size_site, to_table
from h2map.results.store import Results
from h2map.results.verify import compare_with_lp, report_agreement
from h2map.results.years import split_years


def assumptions(**keys):
    return Assumptions.read(load_config({"demand": "flat"}, keys))


def test_full_load_hours_and_curtailment_beside_the_grid():
    time = pd.date_range("2019", periods=48, freq="h")
    site = Site("a", "a", "THA", 1e4, 1e4, Profile(time, np.zeros(48), np.resize([1, 0.5, 0], 48)))
    # No store pays, so wind is sized for its half-load hours and the grid does the rest.
    costs = {
        "wind": {"capex": 10, "opex": 0},
        "storage": {"capex": 10_000},
        "battery": {"capex": 10_000},
    }
    row = size_site(assumptions(grid=20, costs=costs), site)
    assert row["wind_flh"] == pytest.approx(4380)
    assert row["grid_share"] == pytest.approx(1 / 3, rel=1e-4)
    assert row["curtailment_share"] == pytest.approx(1 / 3, rel=1e-4)


def test_the_analyses_and_the_check_price_a_plant_as_its_row_does():
    site, assumed = made_up_site(hours=48), assumptions()
    row, plan = size_site(assumed, site), assumed.plan(site)
    assert usd_per_kg(plan, solve(plan.problem)) == pytest.approx(row["lcoh_usd_per_kg"])
    network = prove_site(assumed, site, pd.Series(row), "made up")
    assert network.meta["cost_usd"] == pytest.approx(row["annual_cost_usd"] * 48 / 8760)


@pytest.mark.parametrize("factor", [1, 1.001])
def test_verify_fails_on_a_cost_that_is_a_little_off(tmp_path, factor):
    site, assumed = made_up_site(hours=24), assumptions()
    write_profiles([site], Origin("made up"), tmp_path / "p.parquet")
    table = to_table([size_site(assumed, site)])
    table["lcoh_usd_per_kg"] *= factor
    results = Results(table, "", True, "", "", "", "", 33.33, [], [])
    comparison = compare_with_lp(assumed, tmp_path / "p.parquet", results, VerifySettings(), 1)
    assert comparison["agrees"].all() == (factor == 1)
    if factor != 1:
        with pytest.raises(H2mapError, match="disagrees"):
            report_agreement(comparison)


@pytest.mark.parametrize(
    ("hours", "warns"), [(8760, False), (8784, False), (17544, False), (9024, True), (48, True)]
)
def test_only_part_years_get_a_warning(hours, warns):
    assert bool(part_year_warnings([{"region": "a", "hours": hours, "solver": "cuts"}])) == warns


def test_years_in_local_time_split_at_their_own_new_year():
    years = split_years(made_up_site(hours=2 * 8760, start="2016-12-31 17:00"))
    starts = {year: str(site.profile.time[0]) for year, site in years.items()}
    assert starts == {2017: "2016-12-31 17:00:00", 2018: "2017-12-31 17:00:00"}
