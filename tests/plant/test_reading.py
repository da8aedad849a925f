from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
from support.plants import random_problem, simple_problem

from h2map.plant.network import build_network
from h2map.plant.quiet import quiet
from h2map.plant.reading import read_network

PROBLEM = simple_problem(6)
HOURLY = pd.Series(np.linspace(0.5, 1, 6))


def test_a_network_reads_back_as_the_problem_that_it_was_built_from():
    problems = (random_problem(seed) for seed in range(1000))
    wanted = {"grid", "ammonia", "battery_inverter", "release"}
    for problem in (next(p for p in problems if wanted <= {c.name for c in p.components}), PROBLEM):
        reading = read_network(build_network(problem), problem)
        assert reading.left_out == ""
        read = {component.name: component for component in reading.problem.components}
        assert len(read) == len(problem.components)
        for component in problem.components:
            for field in fields(component):
                value = getattr(component, field.name)
                is_number = isinstance(value, float)
                expected = pytest.approx(value, rel=1e-12) if is_number else value
                assert np.all(getattr(read[component.name], field.name) == expected), field.name
        assert (reading.problem.loads[0].mw == problem.loads[0].mw).all()


def adding(kind, **attributes):
    buses = {"bus0": "electricity", "bus1": "hydrogen"}
    if kind not in ("Link", "Line", "Process"):
        buses = {"bus": "electricity"}
    return lambda network: network.add(kind, "x", **(buses | attributes))


def weigh(network):
    network.snapshot_weightings["stores"] = 2.0


def limit_bus(network):
    network.buses["nom_max_pv"] = 1.0


@pytest.mark.parametrize(
    ("change", "left_out"),
    [
        (adding("Generator", ramp_limit_up=0.1), "ramp_limit_up of the Generator x"),
        (adding("Generator", ramp_limit_down=HOURLY), "ramp_limit_down"),
        (adding("Generator", committable=True), "committable"),
        (adding("Generator", p_nom_mod=2), "p_nom_mod"),
        (adding("Generator", p_set=0.0), "p_set"),
        (adding("Generator", sign=-1), "sign"),
        (adding("Generator", marginal_cost_quadratic=1), "quadratic"),
        (adding("Generator", p_nom=1, marginal_cost={0: 1, 0.5: 2, 1: 3}), "piecewise"),
        (adding("Generator", capital_cost=-1), "cost of x"),
        (adding("Link", efficiency=HOURLY), "efficiency of the Link x"),
        (adding("Link", bus2="hydrogen", efficiency2=HOURLY), "efficiency2"),
        (adding("Link", bus3="hydrogen", delay3=1), "delay3"),
        (adding("Link", delay=1), "delay"),
        (adding("Store", standing_loss=HOURLY / 100), "standing_loss"),
        (adding("Store", marginal_cost_storage=1), "marginal_cost_storage"),
        (adding("StorageUnit", p_max_pu=0.5), "p_max_pu"),
        (adding("StorageUnit", p_min_pu=0.5), "p_min_pu"),
        (adding("StorageUnit", p_min_pu=-HOURLY), "p_min_pu"),
        (adding("Load", sign=1), "sign"),
        (adding("Load", bus="nowhere"), "unknown bus nowhere"),
        (adding("Line"), "the Line x"),
        (adding("Process"), "the Process x"),
        (lambda n: n.add("GlobalConstraint", "co2", constant=1), "the GlobalConstraint co2"),
        (weigh, "weightings"),
        (limit_bus, "nom_max_pv"),
    ],
)
@quiet()
def test_what_components_cannot_say_is_noticed(change, left_out):
    network = build_network(PROBLEM)
    change(network)
    assert left_out in read_network(network, PROBLEM).left_out
