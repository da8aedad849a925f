"""The steps in which a piece of land gives hydrogen."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.studies import made_up_site

from h2map.analyses.potential import hydrogen
from h2map.analyses.potential.hydrogen import hydrogen_supply, piece_supply, steps_table
from h2map.config.load import load_config
from h2map.results.assumptions import Assumptions
from h2map.results.sizing import size_site

AMOUNT, LCOH = "hydrogen_mt_per_year", "lcoh_usd_per_kg"
CHEAP_WIND = {"wind": {"capex": 800, "opex": 40}}
GIVEN = Assumptions.read(load_config({"costs": CHEAP_WIND}))
SITE = made_up_site(hours=96)


def on_land(pv_km2, wind_km2, site=SITE):
    return replace(site, pv_area_km2=pv_km2, wind_area_km2=wind_km2)


def steps(pv_km2, wind_km2, site=SITE, given=GIVEN):
    return pd.DataFrame(hydrogen.supply_steps(given, on_land(pv_km2, wind_km2, site)))


def up_to(table, costs):
    return np.array([table[AMOUNT][table[LCOH] <= cost].sum() for cost in costs])


def test_wind_goes_on_alone_where_pv_has_little_land():
    mix, alone = size_site(GIVEN, on_land(1e4, 1e4)), size_site(GIVEN, on_land(0, 1e4))
    count = 1.7 / mix["pv_mw"]
    counts = np.array([count, (4000 - count * mix["wind_mw"]) / alone["wind_mw"]])
    table = steps(1, 1000)
    assert list(table["plant"]) == ["cheapest_mix", "wind_alone"]
    assert list(table[LCOH]) == approx([mix[LCOH], alone[LCOH]])
    assert list(table[AMOUNT]) == approx(counts * mix["hydrogen_t_per_year"] / 1e6)
    assert list(table[["pv_land_km2", "wind_land_km2"]].sum()) == approx([1, 1000])


def test_the_last_sliver_of_land_makes_no_jump():
    totals = [steps(pv_km2, 1000)[AMOUNT].sum() for pv_km2 in (0, 1e-4, 1, 1000)]
    assert totals == sorted(totals) and totals[1] == approx(totals[0], rel=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_more_land_never_gives_less_at_any_cost(seed):
    site, rng = made_up_site(seed=seed, hours=96), np.random.default_rng(seed)
    areas = [0, *np.sort(rng.exponential(50, 2))]
    tables = [[steps(pv, wind, site) for wind in areas] for pv in areas]
    costs = pd.concat(table for row in tables for table in row)[LCOH].dropna().unique()
    amounts = np.array([[up_to(table, costs) for table in row] for row in tables])
    assert (np.diff(amounts, axis=0) > -1e-12).all() and (np.diff(amounts, axis=1) > -1e-12).all()
    assert amounts[-1, -1].max() > 0


def test_that_also_holds_if_pv_alone_needs_less_pv_than_the_mix(monkeypatch):
    def size(_, __, technologies):
        pv_mw, wind_mw, cost = (40, 10, 4) if len(technologies) == 2 else (30, 0, 5)
        sizes = {"pv_mw": pv_mw, "wind_mw": wind_mw, "electrolyser_mw": 9, LCOH: cost}
        return sizes | {"status": "optimal", "reason": "", "hydrogen_t_per_year": 1e6}

    monkeypatch.setattr(hydrogen, "_size", size)
    assert [steps(400, wind_km2)[AMOUNT].sum() for wind_km2 in (0, 10, 20)] == approx([17] * 3)


@pytest.mark.parametrize("part", ["pv", "battery", "electrolyser"])
def test_a_cheaper_part_never_raises_the_cost_of_any_of_the_three_plants(part):
    cheaper = Assumptions.read(load_config({"costs": CHEAP_WIND | {part: {"capex": 100}}}))
    for land in (1000, 1000), (1000, 0), (0, 1000):
        before, after = steps(*land), steps(*land, given=cheaper)
        assert after[LCOH][0] <= before[LCOH][0] * (1 + 1e-7)


def test_a_piece_without_land_gives_zero_and_one_without_weather_is_unknown():
    assert steps(0, 0)[["status", AMOUNT]].to_numpy().tolist() == [["no_land", 0]]
    (row,) = steps(5, 5, replace(SITE, profile=None)).to_dict("records")
    assert row["status"] == "no_data" and math.isnan(row[AMOUNT]) and math.isnan(row["pv_mw"])


def test_land_without_wind_adds_no_step():
    calm = made_up_site(hours=96)
    calm.profile.wind[:] = 0
    assert list(steps(5, 5, calm)["status"]) == ["optimal"]
    assert list(steps(0, 5, calm)["status"]) == ["infeasible"]


def test_the_table_is_a_curve_whose_columns_add_up():
    places = pd.DataFrame({"cell": range(3), "region": "a", "name": "A", "country": "THA"})
    places = places.assign(lon=0, lat=0, area_km2=50.0)
    sites = [made_up_site(area_km2=50, seed=seed, hours=96) for seed in range(3)]
    rows = [piece_supply(GIVEN, site) for site in sites]
    supply = hydrogen_supply(steps_table(places, rows), places)
    assert len(supply) == 6 and supply[LCOH].is_monotonic_increasing
    assert list(supply["cumulative_mt_per_year"]) == approx(list(supply[AMOUNT].cumsum()))
    assert list(supply[["pv_land_km2", "wind_land_km2", "available_km2"]].sum()) == approx(
        [150] * 3
    )
