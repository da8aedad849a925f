"""The one rule for land: when it caps a plant, and what the results say of it."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support.reports import made_up_results
from support.studies import made_up_site

from h2map.config.load import load_config, parse_setting
from h2map.errors import InputError
from h2map.results.assumptions import Assumptions
from h2map.results.countries import summarise_countries
from h2map.results.land import LandRule, land_notes, land_warnings
from h2map.results.sizing import size_site, to_table
from h2map.results.store import Results
from h2map.tables.stored import read_csv
from h2map.workflow import stages

EXCLUDING = {"preset": "relaxed", "source": "synthetic"}
CHEAP_WIND = {"wind": {"capex": 800, "opex": 40}}
LCOH = "lcoh_usd_per_kg"


def sized(pv_km2, wind_km2, limit=True, seed=0, costs=CHEAP_WIND, **keys):
    site = replace(made_up_site(seed=seed, hours=96), pv_area_km2=pv_km2, wind_area_km2=wind_km2)
    config = load_config({"land": {"limit": limit}, "costs": costs, **keys})
    return size_site(Assumptions.read(config), site)


@pytest.mark.parametrize(
    ("keys", "caps"),
    [
        ({}, False),
        ({"pv": {"density_mw_per_km2": 1.7}, "wind": {"density_mw_per_km2": 4}}, False),
        ({"land": "none"}, False),
        ({"land": {"limit": "Auto"}}, False),
        ({"pv": {"density_mw_per_km2": 30}}, True),
        ({"wind": {"density_mw_per_km2": 1.7}}, True),
        ({"land": EXCLUDING}, True),
        ({"land": {"limit": "TRUE"}}, True),
        (parse_setting("land.limit=true"), True),
        ({"land": EXCLUDING | {"limit": "false"}}, False),
        ({"land": {"limit": False}, "pv": {"density_mw_per_km2": 30}}, False),
    ],
)
def test_auto_caps_only_where_the_user_limits_land(keys, caps):
    assert LandRule.read(load_config(keys)).caps_plants is caps


def test_the_limit_refuses_other_words_and_moves_no_stored_folder():
    with pytest.raises(InputError, match="auto, true or false"):
        load_config({"land": {"limit": "sometimes"}})
    plain, limited = load_config({}), load_config({"land": {"limit": True}})
    assert [s.key(plain) for s in stages.SHARED] == [s.key(limited) for s in stages.SHARED]


def test_by_default_a_city_gets_the_plant_of_unlimited_land_and_a_note():
    free, city = sized(math.inf, math.inf), sized(2, 1, "auto")
    assert city[LCOH] == approx(free[LCOH]) and city["land_limited"] is False
    assert city["land_share"] == approx(max(free["pv_mw"] / 3.4, free["wind_mw"] / 4))
    assert math.isnan(free["land_share"]) and free["land_limited"] is False
    assert "more land than is available in 1 region: a" in land_notes(to_table([city]))[0]
    assert land_warnings(to_table([city])) == land_notes(to_table([free])) == []


@pytest.mark.parametrize(("name", "density"), [("pv", 1.7), ("wind", 4)])
def test_each_technology_is_capped_by_its_own_density_and_area(name, density):
    free = sized(1e4, 1e4)
    areas = {"pv_km2": 1e4, "wind_km2": 1e4, f"{name}_km2": free[f"{name}_mw"] / density / 2}
    capped = sized(**areas)
    assert capped[f"{name}_mw"] == approx(free[f"{name}_mw"] / 2)
    assert capped[LCOH] > free[LCOH] and capped["land_share"] == approx(1)
    assert (free["land_limited"], capped["land_limited"]) == (False, True)
    assert "in 1 region: a" in land_warnings(to_table([capped]))[0]


def test_pv_and_wind_do_not_compete_and_a_cap_that_only_touches_limits_nothing():
    free = sized(1e4, 1e4)
    snug = sized(free["pv_mw"] / 1.7 * 1.00001, free["wind_mw"] / 4 * 1.00001)
    assert snug[LCOH] == approx(free[LCOH]) and snug["land_limited"] is False


@pytest.mark.parametrize("limit", [True, False])
def test_a_technology_without_land_is_not_built_and_limits_only_if_it_is_missed(limit):
    missed = sized(1e4, 0, limit)
    assert missed["wind_mw"] == 0 and missed["land_limited"] is True
    assert sized(1e4, 0, limit, costs={"wind": {"capex": 9000}})["land_limited"] is False
    nothing = sized(0, 0, limit)
    assert nothing["status"] == "infeasible" and nothing["land_limited"] is True


def test_a_density_of_zero_rules_a_technology_out_on_unlimited_land():
    assert sized(math.inf, math.inf, "auto", wind={"density_mw_per_km2": 0})["wind_mw"] == 0


def test_land_is_not_blamed_where_no_land_would_help():
    site = made_up_site(area_km2=1, hours=48)
    site.profile.pv[:] = site.profile.wind[:] = 0
    given = Assumptions.read(load_config({"land": {"limit": True}}))
    row = size_site(given, site)
    assert row["status"] == "infeasible" and row["land_limited"] is False
    assert size_site(given, replace(site, profile=None))["land_limited"] is None


@pytest.mark.parametrize("seed", range(6))
def test_more_land_or_a_cheaper_part_never_raises_the_lcoh(seed):
    pv_km2, wind_km2 = np.random.default_rng(seed).uniform(8, 20, 2)
    before = sized(pv_km2, wind_km2, seed=seed)[LCOH]
    better = [sized(1.5 * pv_km2, wind_km2, seed=seed), sized(pv_km2, 1.5 * wind_km2, seed=seed)]
    for part, capex in {"pv": 400, "battery": 50, "electrolyser": 300}.items():
        costs = CHEAP_WIND | {part: {"capex": capex}}
        better.append(sized(pv_km2, wind_km2, seed=seed, costs=costs))
    assert all(row[LCOH] <= before * (1 + 1e-7) for row in better)


def test_the_flag_survives_parquet_and_csv(tmp_path):
    rows = [sized(1e4, 1e4), sized(0.1, 0.1), sized(1, 1) | {"land_limited": None}]
    replace(made_up_results(["a"]), table=to_table(rows)).write(tmp_path / "plants.parquet")
    results = Results.read(tmp_path / "plants.parquet")
    results.publish(results.table, tmp_path / "regions.csv")
    texts = pd.read_csv(tmp_path / "regions.csv", dtype=str, keep_default_na=False)
    assert list(texts["land_limited"]) == ["false", "true", ""]
    flags = read_csv(tmp_path / "regions.csv", ["region"])["land_limited"]
    assert list(flags[:2]) == [False, True] and pd.isna(flags[2])


def test_countries_weight_by_available_land_and_say_what_they_leave_out():
    table = made_up_results(list("abc"), unsolved=["c"], limited=["b", "c"]).table
    table = table.assign(country="THA", pv_area_km2=[60, 5, 0], wind_area_km2=[10, 30, 10])
    table[LCOH] = [4, 7, math.nan]
    row = summarise_countries(table).iloc[0]
    assert (row[LCOH], row["available_km2"]) == (approx(5), 100)
    assert (row["regions_unsolved"], row["unsolved_land_share"]) == (1, approx(0.1))
    assert (row["regions_land_limited"], row["limited_land_share"]) == (2, approx(0.4))
    old = summarise_countries(table.drop(columns="land_limited")).iloc[0]
    assert math.isnan(old["regions_land_limited"]) and old[LCOH] == approx(5)
    landless = summarise_countries(table.assign(pv_area_km2=0, wind_area_km2=0)).iloc[0]
    assert landless[LCOH] == approx(5.5)
