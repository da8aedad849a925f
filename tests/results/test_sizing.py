import math

import numpy as np
import pandas as pd
import pytest
from support.columns import FIGURES, PARTS
from support.studies import made_up_site as site

from h2map.config.load import load_config
from h2map.profiles.series import Origin, Profile, Site
from h2map.profiles.store import ProfileStore, write_profiles
from h2map.results.assumptions import Assumptions
from h2map.results.countries import summarise_countries
from h2map.results.sizing import size_regions, size_site


def assumptions(**keys):
    return Assumptions.read(load_config({"land": {"limit": True}} | keys))


def test_a_steady_wind_gives_the_figures_of_a_hand_calculation():
    time = pd.date_range("2019", periods=48, freq="h")
    steady = Site("a", "a", "THA", 1e4, 1e4, Profile(time, np.zeros(48), np.full(48, 0.5)))
    row = size_site(assumptions(wacc=0, demand="flat"), steady)
    kg_per_hour = 5000 / 33.33
    wind_kw, electrolyser_kw = kg_per_hour * 48.65 / 0.5, kg_per_hour * 48
    wind_usd = wind_kw * (1400 / 25 + 67)
    total_usd = wind_usd + electrolyser_kw * (648 * 1.26 / 20 + 12)
    assert row["lcoh_usd_per_kg"] == pytest.approx(total_usd / kg_per_hour / 8760 + 0.021 * 2.37)
    assert row["lcoe_usd_per_mwh"] == pytest.approx(wind_usd / (wind_kw / 1000 * 4380))
    assert row["electricity_cost_usd_per_mwh"] == pytest.approx(row["lcoe_usd_per_mwh"])
    assert row["electrolyser_flh"] == pytest.approx(8760)
    assert row["curtailment_share"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("battery", [{"capex": 20}, {"capex": 20, "discharge_cost": 5}])
def test_the_parts_sum_to_the_lcoh(battery):
    row = size_site(assumptions(costs={"battery": battery}), site(hours=96))
    assert row["battery_mwh"] > 0 and row["other_usd_per_kg"] == 0
    assert sum(row[f"{part}_usd_per_kg"] for part in PARTS) == pytest.approx(row["lcoh_usd_per_kg"])


def test_a_leap_year_is_priced_per_year():
    row = size_site(assumptions(demand="flat"), site(hours=8784, start="2020-01-01"))
    assert row["hours"] == 8784
    assert row["hydrogen_t_per_year"] == pytest.approx(5 * 8760 / 33.33)


def test_bad_regions_get_a_reason_and_no_figures_and_stop_nothing(tmp_path):
    broken = site("broken")
    broken.profile.pv[5] = math.nan
    absent = Site("absent", "absent", "THA", 1, 1, None, "No file.")
    sites = [site("cramped", area_km2=1), broken, absent, site("good")]
    write_profiles(sites, Origin("made up", synthetic=True), tmp_path / "p.parquet")
    assert ProfileStore(tmp_path / "p.parquet").origin.synthetic

    table = pd.DataFrame(size_regions(assumptions(), tmp_path / "p.parquet", workers=1))
    assert list(table["status"]) == ["infeasible", "failed", "no_data", "optimal"]
    assert list(table["reason"] != "") == [True, True, True, False]
    assert "land" in table["reason"][0]
    assert table.loc[:2, list(FIGURES)].isna().all(axis=None)


def test_land_caps_bind_at_density_times_area():
    free = size_site(assumptions(), site())
    area_km2 = 0.8 * free["pv_mw"] / 1.7
    capped = size_site(assumptions(), site(area_km2=area_km2))
    assert capped["pv_mw"] == pytest.approx(1.7 * area_km2)
    assert capped["lcoh_usd_per_kg"] > free["lcoh_usd_per_kg"]


def test_countries_average_their_solved_regions_by_area():
    rows = [size_site(assumptions(), s) for s in (site("a"), site("b", seed=1), site("c", 1))]
    table = pd.DataFrame(rows).assign(area_km2=[3, 1, 1], country=["THA", "THA", "LAO"])
    countries = summarise_countries(table).set_index("country")
    a, b = table["lcoh_usd_per_kg"][:2]
    assert countries.loc["THA", "lcoh_usd_per_kg"] == pytest.approx((3 * a + b) / 4)
    assert countries.loc["LAO", "regions_solved"] == 0
    assert math.isnan(countries.loc["LAO", "lcoh_usd_per_kg"])
