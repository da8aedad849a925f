"""The method `banded`, against a plain linear programme of the same plants."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.banded_plants import plant, random_plant, usual_parts, weather
from support.banded_reference import assert_valid, cost_of, reference_cost

from h2map.analyses.registry import load_config
from h2map.parts.components import ELECTRICITY, HYDROGEN, LOW_PRESSURE, Converter, Generator, Store
from h2map.plant.banded import screening, solve_banded
from h2map.plant.banded.stencil import SPAN_HOURS
from h2map.profiles.series import Profile, Site
from h2map.results.assumptions import Assumptions

HOURS = 96
FLAT = np.full(HOURS, 10.0)


def parts_of(least_load=None, hours=HOURS, **changes):
    parts = usual_parts(*weather(np.random.default_rng(1), hours), least_load)
    return parts | {name: replace(parts[name], **fields) for name, fields in changes.items()}


def solved(problem):
    operation = solve_banded(problem)
    assert_valid(problem, operation)
    assert cost_of(problem, operation) == pytest.approx(reference_cost(problem), rel=5e-7)
    return operation


@pytest.mark.parametrize("seed", range(100))
def test_random_plants_cost_what_the_simplex_method_finds(seed):
    problem = random_plant(seed)
    if reference_cost(problem) is None:
        assert solve_banded(problem) is None
    else:
        solved(problem)


@pytest.mark.parametrize("seed", range(100, 180))
def test_no_guess_of_the_unbuilt_parts_changes_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(screening, "LEAST_HOURS", 24)
    monkeypatch.setattr(screening, "SAMPLE_DAYS", 1)
    if seed % 2:  # Leave out every part that may be left out.
        monkeypatch.setattr(screening, "_is_unlikely", lambda *_: True)
    problem = random_plant(seed)
    if reference_cost(problem) is None:
        assert solve_banded(problem) is None
    else:
        solved(problem)


def test_a_year_in_which_rounding_upsets_the_balances_is_solved():
    year = np.load(Path(__file__).with_name("synthetic-year.npz"))
    profile = Profile(pd.date_range("2019", periods=8760, freq="h"), year["pv"], year["wind"])
    assumptions = Assumptions.read(load_config({"product": "ammonia"}))
    problem = assumptions.problem(Site("a", "a", "KHM", 1e4, 1e4, profile))
    assert_valid(problem, solve_banded(problem))


@pytest.mark.parametrize("loss_per_hour", [0, 0.01])
def test_a_battery_that_was_left_out_is_put_back_as_soon_as_it_pays(loss_per_hour, monkeypatch):
    monkeypatch.setattr(screening, "LEAST_HOURS", 24)
    monkeypatch.setattr(screening, "_optional_sizes", lambda p: [p.sizes["battery"][0]])
    monkeypatch.setattr(screening, "UNLIKELY_BATTERY", np.inf)
    price = np.random.default_rng(3).uniform(20, 120, HOURS)
    built = []
    for yearly_cost in np.geomspace(3e4, 3e5, 12):
        parts = parts_of(battery={"yearly_cost": yearly_cost, "loss_per_hour": loss_per_hour})
        parts["grid"] = Generator(name="grid", bus=ELECTRICITY, running_cost=price, max_size=20)
        built.append(solved(plant(parts, FLAT)).sizes["battery"] > 0)
    assert built[0] and not built[-1]


@pytest.mark.parametrize("hours", [2 * SPAN_HOURS, 2 * SPAN_HOURS + 3])
def test_a_series_of_several_spans_costs_what_its_repeated_part_does(hours):
    period = 64 if hours % 2 == 0 else 7
    pv, wind = weather(np.random.default_rng(2), period)
    short = plant(usual_parts(pv, wind, 0.3), np.ones(period), "ammonia")
    long = plant(
        usual_parts(np.resize(pv, hours), np.resize(wind, hours), 0.3), np.ones(hours), "ammonia"
    )
    operation = solve_banded(long)
    assert_valid(long, operation)
    assert cost_of(long, operation) == pytest.approx(reference_cost(short) * hours / period, 5e-7)


def test_an_unbuilt_part_has_no_size_and_no_flow():
    operation = solved(plant(parts_of(battery={"yearly_cost": 1e7}), FLAT))
    assert operation.sizes["battery"] == 0
    assert not operation.flows["battery"].any()
    assert not operation.levels["battery"].any()


def test_free_parts_get_the_least_size_that_they_need():
    operation = solved(plant(parts_of(store={"yearly_cost": 0}), FLAT))
    assert operation.sizes["compressor"] == operation.flows["compressor"].max()
    assert operation.sizes["store"] == operation.levels["store"].max()
    assert operation.levels["store"].min() == 0


def test_spare_electricity_is_curtailed_evenly_and_not_lost_in_the_battery():
    fixed = {"min_size": 30, "max_size": 30}
    parts = parts_of(0.9, pv=fixed, wind=fixed | {"max_size": 90, "min_size": 90}, battery=fixed)
    operation = solved(plant(parts, FLAT, "ammonia"))
    assert operation.sizes["battery"] > 1
    assert np.minimum(operation.charging["battery"], operation.flows["battery"]).max() < 1e-5
    pv, wind = (operation.sizes[name] * parts[name].most for name in ("pv", "wind"))
    share = (operation.flows["pv"] + operation.flows["wind"]) / np.maximum(pv + wind, 1e-9)
    assert share[pv * wind > 0].min() < 0.9
    assert operation.flows["pv"] == pytest.approx(share * pv)


def test_a_battery_of_a_store_and_two_converters_runs_one_way_at_a_time():
    parts = parts_of(0.9, store={"yearly_cost": 1e5})
    parts["battery"] = Store(name="battery", bus="cells", yearly_cost=4e3)
    parts["in"] = Converter(name="in", bus=ELECTRICITY, outputs={"cells": 0.9}, yearly_cost=5e3)
    parts["out"] = Converter(
        name="out", bus="cells", outputs={ELECTRICITY: 0.9}, sized_with=("in", 1)
    )
    operation = solved(plant(parts, FLAT, "ammonia"))
    assert operation.sizes["battery"] > 1
    assert np.minimum(operation.flows["in"], operation.flows["out"]).max() < 1e-5


def test_hydrogen_is_not_compressed_and_released_at_once():
    parts = parts_of(store={"yearly_cost": 2e4})
    parts["release"] = Converter(name="release", bus=HYDROGEN, outputs={LOW_PRESSURE: 1})
    operation = solved(plant(parts, FLAT, LOW_PRESSURE))
    assert np.minimum(operation.flows["compressor"], operation.flows["release"]).max() < 1e-4


def test_electricity_that_must_be_taken_is_not_thrown_away():
    parts = parts_of(battery={"max_size": 0})
    parts["firm"] = Generator(name="firm", bus=ELECTRICITY, least=1, min_size=100, max_size=100)
    assert solve_banded(plant(parts, FLAT)) is None


@pytest.mark.parametrize("least_hours", [24, screening.LEAST_HOURS])
def test_the_load_pays_the_whole_cost_at_the_prices(least_hours, monkeypatch):
    monkeypatch.setattr(screening, "LEAST_HOURS", least_hours)
    parts = parts_of(wind={"yearly_cost": 1e6}, battery={"yearly_cost": 1e6})
    problem = plant(parts, FLAT)
    operation = solved(problem)
    prices = operation.prices
    assert prices[HYDROGEN] @ FLAT == pytest.approx(cost_of(problem, operation), 1e-6)
    margin = np.maximum(0.69 * prices[LOW_PRESSURE] - prices[ELECTRICITY], 0)
    rents = {
        "pv": np.maximum(prices[ELECTRICITY], 0) @ parts["pv"].most,
        "electrolyser": margin.sum(),
    }
    for name, rent in rents.items():
        assert rent == pytest.approx(parts[name].yearly_cost * problem.years, 1e-5)


def test_a_missing_number_is_not_solved():
    assert solve_banded(plant(parts_of(pv={"most": np.full(HOURS, np.nan)}), FLAT)) is None


def test_the_same_plant_gives_the_same_numbers():
    problem = plant(parts_of(0.3), FLAT, "ammonia")
    assert solve_banded(problem).sizes == solve_banded(problem).sizes


def test_it_imports_no_heavy_library():
    code = "import sys, h2map.plant.banded; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not {"pypsa", "pandas", "scipy.optimize"} & set(run.stdout.split())
