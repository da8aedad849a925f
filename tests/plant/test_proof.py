from dataclasses import replace

import numpy as np
import pandas as pd
import pypsa
import pytest
from support.plants import CHEAP_BATTERY, changed, simple_problem, sizes

from h2map.errors import H2mapError
from h2map.plant import banded
from h2map.plant import network as networks
from h2map.plant.optimise import optimise_network
from h2map.plant.proof import prove
from h2map.plant.solve import solve

TIME = np.arange("2019-01-01", "2019-01-03", dtype="datetime64[h]")
PROBLEM = changed(simple_problem(time=TIME), "battery", yearly_cost=CHEAP_BATTERY)


def test_the_saved_network_holds_the_plant_its_dispatch_and_its_cost(tmp_path):
    solution = solve(PROBLEM)
    prove(PROBLEM, solution.cost_usd).copy().export_to_netcdf(tmp_path / "plant.nc")
    network = pypsa.Network(tmp_path / "plant.nc")
    assert network.meta["method"] == "banded"
    cost_usd = network.statistics.capex().sum() + network.statistics.opex().sum()
    paid_usd = network.buses_t.marginal_price["hydrogen"].sum() * 5
    for usd in (cost_usd, paid_usd, network.objective, network.meta["cost_usd"]):
        assert usd == pytest.approx(solution.cost_usd, rel=1e-5)
    tables = (network.generators, network.storage_units, network.links)
    found = pd.concat([*(table.p_nom_opt for table in tables), network.stores.e_nom_opt])
    assert found.to_dict() == pytest.approx(sizes(solution), abs=1e-3)
    assert network.links_t.p0["compressor"].sum() == pytest.approx(240)
    battery = network.storage_units_t
    assert battery.p_dispatch["battery"].max() > 0.1
    assert np.minimum(battery.p_dispatch, battery.p_store)["battery"].max() < 1e-7


def test_results_stand_where_pypsa_puts_them():
    ours = prove(PROBLEM, solve(PROBLEM).cost_usd)
    theirs = optimise_network(PROBLEM, "lp", None, 60).network
    for kind in ("Generator", "Link", "Store", "StorageUnit", "Load"):
        for attribute, frame in theirs.components[kind].dynamic.items():
            if frame.size and not attribute.startswith("mu_"):
                written = ours.components[kind].dynamic[attribute]
                assert written.index.equals(frame.index), (kind, attribute)
                assert list(written) == list(frame), (kind, attribute)
    for port in ("p0", "p1", "p2"):
        pd.testing.assert_frame_equal(ours.links_t[port], theirs.links_t[port], atol=1e-3)


def test_a_network_that_differs_from_what_cuts_assumes_fails_the_check(monkeypatch):
    build_network = networks.build_network

    def with_cheap_generator(problem):
        network = build_network(problem)
        network.add("Generator", "x", bus="electricity", p_nom_extendable=True, capital_cost=10)
        return network

    monkeypatch.setattr(networks, "build_network", with_cheap_generator)
    solution = solve(PROBLEM)
    assert solution.method == "cuts"
    with pytest.raises(H2mapError, match="cheapest plant of the PyPSA network costs"):
        prove(PROBLEM, solution.cost_usd)


@pytest.mark.parametrize("factor", [0.99997, 1.00003, np.nan])
def test_a_mispriced_plant_of_one_kilowatt_is_refused(factor):
    problem = simple_problem(demand_mw=1e-3)
    with pytest.raises(H2mapError, match="the solver's plant costs"):
        prove(problem, solve(problem).cost_usd * factor)


def test_an_infeasible_network_is_refused():
    with pytest.raises(H2mapError, match=r"finds no plant.*too little land"):
        prove(changed(changed(PROBLEM, "pv", max_size=1), "wind", max_size=1), 1e4)


@pytest.mark.parametrize(
    ("field", "name", "fault"),
    [
        ("flows", "electrolyser", "the balance of the bus electricity"),
        ("sizes", "wind", "a bound of wind"),
        ("levels", "battery", "the energy balance of battery"),
    ],
)
def test_a_dispatch_that_breaks_the_network_is_refused(monkeypatch, field, name, fault):
    right = banded.solve_banded(PROBLEM)
    values = getattr(right, field)
    wrong = replace(right, **{field: {**values, name: values[name] * 0.99}})
    monkeypatch.setattr(banded, "solve_banded", lambda problem: wrong)
    with pytest.raises(H2mapError, match=fault):
        prove(PROBLEM, solve(PROBLEM).cost_usd)
