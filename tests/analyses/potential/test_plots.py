import numpy as np
import pandas as pd
import pytest
from support.potential import REGIONS, plots_of, steady_store

from h2map.analyses.potential.plots import AMOUNTS
from h2map.analyses.potential.supply import beyond_weather_km2, sum_bands, summarise

NONE_BEYOND = pd.Series({"THA": 0.0, "VNM": 0.0})


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    pv, wind = [0.25, 0.125, 0.0625, np.nan], [0.5, 0, 0.25, 0.25]
    return steady_store(tmp_path_factory.mktemp("cells"), pv, wind)


def test_a_plot_has_the_capacity_of_its_land_and_the_lcoe_of_the_annuity(store):
    land = {"region": ["a"], "cell": 0, "area_km2": 99.0, "pv_area_km2": 10.0, "wind_area_km2": 5.0}
    extra = {"wind": {"variable_om_usd_per_mwh": 3}}
    pv, wind = plots_of(store, land, wacc=0.07, potential=extra).itertuples(index=False)
    pv_lcoe = (560_000 * 0.07 / (1 - 1.07**-20) + 26_000) / 2190
    wind_lcoe = (1_400_000 * 0.07 / (1 - 1.07**-25) + 67_000) / 4380 + 3
    assert pv[:6] == pytest.approx(("a", "pv", 10, 17, 17 * 2190, pv_lcoe))
    assert wind[:6] == pytest.approx(("a", "wind", 5, 20, 20 * 4380, wind_lcoe))
    assert pv.site == "a:100:10:pv"
    assert np.isnan([pv.road_km, pv.grid_km]).all()


def test_a_plot_has_the_running_cost_outages_and_ageing_of_the_cost_table(store):
    land = {"region": ["a"], "cell": 0, "area_km2": 99.0, "wind_area_km2": 5.0}
    costs = {"wind": {"variable_cost": {"THA": 2}, "availability": 0.9, "degradation": 0.01}}
    extra = {"wind": {"variable_om_usd_per_mwh": 3}}
    _, wind = plots_of(store, land, wacc=0.07, costs=costs, potential=extra).itertuples(index=False)
    hours = 4380 * 0.9 * np.mean(0.99 ** np.arange(25))
    lcoe = (1_400_000 * 0.07 / (1 - 1.07**-25) + 67_000) / hours + 2 + 3
    assert wind[:6] == pytest.approx(("a", "wind", 5, 20, 20 * hours, lcoe))


def test_dropped_plots_hold_nothing_and_missing_weather_is_not_zero(store):
    land = {"region": list("aaac"), "cell": range(4), "area_km2": 9.0, "pv_area_km2": [0, 9, 9, 9]}
    plots = plots_of(store, land, potential={"pv": {"min_capacity_factor": 0.1}})
    assert list(plots["status"][:6]) == [
        "no_land",
        "ok",
        "low_output",
        "no_data",
        "ok",
        "low_output",
    ]
    assert (plots.loc[[0, 2, 5], AMOUNTS] == 0).all(axis=None)
    assert plots.loc[3, AMOUNTS].isna().all()
    assert plots["lcoe_usd_per_mwh"].notna().equals(plots["status"] == "ok")
    unknown = summarise(plots, NONE_BEYOND).set_index(["country", "technology"]).loc["VNM", "pv"]
    assert unknown.dropna().to_dict() == {"no_data_km2": 9}
    assert sum_bands(plots, [50]).query("country == 'VNM' and technology == 'pv'").empty


def test_a_limit_keeps_the_near_share_and_measures_from_it(store):
    land = {"region": ["a", "a"], "cell": [0, 2], "area_km2": 100.0}
    points = pd.DataFrame({"region": "a", "cell": [0, 0, 0, 0, 2], "grid_km": [5, 15, 25, 35, 60]})
    keys = {"distances": {"grid": "lines.gpkg"}, "connection": {"max_grid_km": 20}}
    plots = plots_of(store, land, points.assign(road_km=np.nan), potential=keys)[:2]
    assert plots[["status", "area_km2", "grid_km"]].to_numpy().tolist() == [
        ["ok", 50, 10],
        ["far_from_grid", 0, 60],
    ]


def test_the_summary_gives_the_lcoe_at_which_a_capacity_is_reached(store):
    land = {"region": list("aba"), "cell": [2, 1, 0], "area_km2": [500.0, 60.0, 60.0]}
    plots = plots_of(store, land, pv={"density_mw_per_km2": 10})
    beyond = beyond_weather_km2(REGIONS.assign(area_km2=[560, 70, 30]), pd.DataFrame(land))
    thai, vietnamese = summarise(plots, beyond).iloc[0], summarise(plots, beyond).iloc[1]
    assert thai["lcoe_at_1_gw_usd_per_mwh"] == plots["lcoe_usd_per_mwh"][1]
    assert np.isnan([thai["lcoe_at_10_gw_usd_per_mwh"], vietnamese["capacity_mw"]]).all()
    assert (thai["no_data_km2"], vietnamese["no_data_km2"]) == (10, 30)


@pytest.mark.parametrize("seed", range(4))
def test_bands_and_totals_sum_to_the_plots(tmp_path, seed):
    rng = np.random.default_rng(seed)
    store = steady_store(tmp_path, *rng.choice([np.nan, *np.linspace(0, 0.5, 20)], (2, 100)))
    land = {"region": rng.choice(list("abc"), 100), "cell": range(100)}
    plots = plots_of(store, land | {"area_km2": rng.uniform(0, 900, 100)})
    edge = plots["lcoe_usd_per_mwh"].dropna().iloc[0]
    bands = sum_bands(plots, [edge, 2 * edge])
    expected = plots.groupby(["country", "technology"])[AMOUNTS].sum()
    for table in bands, summarise(plots, NONE_BEYOND):
        sums = table.groupby(["country", "technology"])[AMOUNTS].sum()
        pd.testing.assert_frame_equal(sums, expected)
    cheap = plots.loc[plots["lcoe_usd_per_mwh"] < edge, "capacity_mw"].sum()
    assert bands.query("lcoe_from_usd_per_mwh == 0")["capacity_mw"].sum() == pytest.approx(cheap)
