import math

import numpy as np
import pandas as pd
import pytest
from support.studies import made_up_site

from h2map.analyses.registry import load_config
from h2map.analyses.uncertainty.cases import Case, Resizer
from h2map.analyses.uncertainty.sensitivity import sensitivity_rows, with_changes
from h2map.analyses.uncertainty.uncertainty import draw, draw_lcoh, percentiles, uncertainty_rows
from h2map.errors import InputError
from h2map.profiles.series import Origin, Site
from h2map.profiles.store import write_profiles
from h2map.results.assumptions import Assumptions
from h2map.results.sizing import size_site
from h2map.results.years import split_years

DEFAULTS = Assumptions.read(load_config({"land": {"limit": True}}))


def fresh_lcoh(site, **keys):
    return size_site(Assumptions.read(load_config(keys)), site)["lcoh_usd_per_kg"]


def drawn(**keys):
    return draw(load_config({"uncertainty": keys}).uncertainty, DEFAULTS.costs.parts)


@pytest.fixture
def profiles(tmp_path):
    sites = [made_up_site("a"), made_up_site("tiny", 1), Site("none", "", "THA", 1, 1, None, "No.")]
    write_profiles(sites, Origin("made up"), tmp_path / "p.parquet")
    return tmp_path / "p.parquet"


def test_each_draw_equals_a_fresh_run_with_the_drawn_inputs():
    site = made_up_site()
    ranges = {
        "wacc": {"value": [0.03, 0.12]},
        "battery": {"capex": {"value": [10, 40, 250]}},
        "pv.capex": {"factor": [0.5, 2]},
    }
    draws = drawn(draws=12, ranges=ranges)
    for case, lcoh in zip(draws.cases, draw_lcoh(DEFAULTS, draws, site), strict=True):
        costs = {
            "battery": {"capex": case.values["battery.capex"]},
            "pv": {"capex": 560 * case.factors["pv.capex"]},
        }
        assert lcoh == pytest.approx(fresh_lcoh(site, wacc=case.values["wacc"], costs=costs), 1e-7)


def test_a_technical_change_does_not_reuse_the_cuts():
    site = made_up_site()
    resizer = Resizer(DEFAULTS, site)
    base = resizer.lcoh(Case())
    thirsty = resizer.lcoh(Case(values={"electrolyser.electricity_use": 55}))
    assert thirsty == pytest.approx(
        fresh_lcoh(site, costs={"electrolyser": {"electricity_use": 55}})
    )
    assert resizer.lcoh(Case()) == pytest.approx(base) and base < thirsty


def test_draws_are_seeded_and_follow_their_ranges():
    one = {"pv.capex": {"factor": [1, 1, 4]}}
    table = drawn(draws=2000, ranges=one).to_frame()
    more = drawn(draws=2000, ranges=one | {"wacc": {"factor": [0.5, 1.5]}}).to_frame()
    assert table["pv.capex_factor"].equals(more["pv.capex_factor"])
    assert table["pv.capex_factor"].mean() == pytest.approx(2, abs=0.01)
    assert more["wacc_factor"].quantile(0.1) == pytest.approx(0.6, abs=0.01)
    assert abs(more["wacc_factor"].corr(more["pv.capex_factor"])) < 0.1
    assert not table.equals(drawn(draws=2000, ranges=one, seed=1).to_frame())


def test_draws_cover_the_weather_years_evenly():
    site = made_up_site(hours=2 * 8760, start="2018-01-01")
    lcoh = draw_lcoh(DEFAULTS, drawn(draws=10, ranges={}), site)
    yearly = sorted(fresh_lcoh(year) for year in split_years(site).values())
    assert sorted(lcoh) == pytest.approx(np.repeat(yearly, 5))


def test_a_draw_without_a_plant_counts_as_dearest_and_a_failed_one_voids_the_row():
    few = percentiles([*range(1, 100), math.inf, math.inf])
    assert (few["lcoh_p50"], few["lcoh_p90"], few["draws_infeasible"]) == (51, 91, 2)
    many = percentiles([1, 2, 3, math.inf, math.inf])
    assert many["lcoh_p50"] == 3 and math.isnan(many["lcoh_p90"]) and many["status"] == "infeasible"
    failed = percentiles([1, 2, math.nan])
    assert failed["status"] == "failed" and math.isnan(failed["lcoh_p10"])


def test_the_uncertainty_rows_has_a_row_for_every_region(profiles):
    table = pd.DataFrame(uncertainty_rows(DEFAULTS, profiles, drawn(draws=40), workers=1))
    assert list(table.columns[:4]) == ["region", "lcoh_p10", "lcoh_p50", "lcoh_p90"]
    assert list(table["status"]) == ["optimal", "infeasible", "no_data"]
    assert table["lcoh_p10"][0] < fresh_lcoh(made_up_site()) < table["lcoh_p90"][0]
    assert table.iloc[1:, 1:4].isna().all(axis=None)


def test_sensitivity_sizes_the_plant_again(profiles):
    chosen = load_config({"sensitivity": {"change": 0.5}}).sensitivity
    table = with_changes(sensitivity_rows(DEFAULTS, profiles, chosen, workers=1))
    rows = table[table["region"] == "a"].set_index(["parameter", "change"])["lcoh_usd_per_kg"]
    site = made_up_site()
    assert rows["wacc", 0.5] == pytest.approx(fresh_lcoh(site, wacc=0.0694 * 1.5))
    assert rows["wind.capex", -0.5] == pytest.approx(
        fresh_lcoh(site, costs={"wind": {"capex": 700}})
    )
    assert pd.isna(table.loc[table["region"] != "a", "lcoh_change_usd_per_kg"]).all()


@pytest.mark.parametrize(
    ("ranges", "expected"),
    [
        ({"pv.capex": [0.8, 1.2]}, "say what the numbers of `pv.capex` are"),
        ({"pv.capx": {"factor": [1, 2]}}, "Did you mean `pv.capex`"),
        ({"wacc": {"factor": [1.2, 0.8]}}, r"must be \[low, high\]"),
        ({"wacc": {"value": [5, 9]}}, "from 0 to 0.6"),
    ],
)
def test_an_unclear_range_is_refused(ranges, expected):
    with pytest.raises(InputError, match=expected):
        drawn(ranges=ranges)
