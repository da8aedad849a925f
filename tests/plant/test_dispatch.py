from dataclasses import replace

import numpy as np
import pypsa
import pytest
from support.plants import CHEAP_BATTERY, simple_problem

from h2map.errors import H2mapError
from h2map.plant.dispatch import dispatch
from h2map.plant.solve import solve

TIME = np.arange("2019-01-01", "2019-01-03", dtype="datetime64[h]")
PROBLEM = simple_problem(costs=CHEAP_BATTERY, time=TIME)


def test_the_saved_network_holds_the_plant_its_dispatch_and_its_cost(tmp_path):
    solution = solve(PROBLEM)
    dispatch(PROBLEM, solution.plant, solution.cost_usd).export_to_netcdf(tmp_path / "plant.nc")
    network = pypsa.Network(tmp_path / "plant.nc")
    cost_usd = network.statistics.capex().sum() + network.statistics.opex().sum()
    assert cost_usd == pytest.approx(solution.cost_usd, rel=1e-5)
    assert network.stores.e_nom_opt.item() == pytest.approx(solution.plant.storage_mwh, rel=1e-5)
    assert network.links_t.p0["compressor"].sum() == pytest.approx(240)
    battery = network.storage_units_t
    assert battery.p_dispatch["battery"].max() > 0.1
    assert np.minimum(battery.p_dispatch, battery.p_store)["battery"].max() < 1e-7
    assert network.storage_units.marginal_cost.item() == 0


def test_an_undersized_plant_of_one_kilowatt_is_refused():
    problem = replace(PROBLEM, demand_mw=np.full(48, 1e-3))
    solution = solve(problem)
    small = replace(solution.plant, electrolyser_mw=solution.plant.electrolyser_mw * 0.9999)
    with pytest.raises(H2mapError, match="cannot dispatch"):
        dispatch(problem, small, solution.cost_usd)


def test_a_mispriced_plant_is_refused():
    solution = solve(PROBLEM)
    with pytest.raises(H2mapError, match="prices the plant"):
        dispatch(PROBLEM, solution.plant, solution.cost_usd * 1.00003)
