import pytest
from support.plants import simple_problem, sizes

from h2map.errors import InputError
from h2map.plant.customise import load, split
from h2map.plant.optimise import optimise_network
from h2map.plant.proof import prove
from h2map.plant.solve import solve

HYDRO_AND_WIND = """
def change(network):
    print("changing")
    network.add("Generator", "hydro", bus="electricity", p_nom=2, capital_cost=100, marginal_cost=1)

    def constrain(network, snapshots):
        size = network.model["Generator-p_nom"]
        network.model.add_constraints(size.sel(name="wind", drop=True) == 3, name="wind")

    return constrain
"""
COMPONENTS = {
    "a reservoir, a town and a market": """
def change(n):
    n.add("StorageUnit", "dam", bus="electricity", p_nom=2, max_hours=6, p_min_pu=0, inflow=1.5,
          state_of_charge_initial=5, standing_loss=0.01, capital_cost=30)
    n.add("Load", "town", bus="electricity", p_set=1)
    n.add("Generator", "sale", bus="electricity", p_nom=2, p_min_pu=-1, p_max_pu=0, marginal_cost=9)
    n.add("Generator", "off", bus="electricity", p_nom=50, active=False)
    n.remove("StorageUnit", "battery")
""",
    "one name twice and an overnight cost": """
def change(n):
    n.add("Bus", "cave")
    n.add("Store", "cave", bus="cave", e_nom_extendable=True, e_initial=20, e_min_pu=0.1,
          standing_loss=0.02, capital_cost=0.5)
    n.add("Link", "cave", bus0="hydrogen", bus1="cave", p_nom_extendable=True, p_min_pu=-1,
          overnight_cost=1e4, discount_rate=0.07, lifetime=20, fom_cost=1)
    n.links.loc["electrolyser", "p_min_pu"] = 0.1
""",
}


def write(folder, code):
    (folder / "mine.py").write_text(code)
    return f"{folder / 'mine.py'}:change"


def test_a_component_and_a_constraint_reach_the_solution_and_the_check(tmp_path, capfd):
    problem, customise = simple_problem(), write(tmp_path, HYDRO_AND_WIND)
    solution = solve(problem, customise=customise)
    assert solution.method == "lp"
    assert sizes(solution)["wind"] == pytest.approx(3)
    network = prove(problem, solution.cost_usd, customise).copy()
    hydro = solution.built["hydro"]
    assert (hydro.size, hydro.capital_usd) == (2, pytest.approx(200))
    assert hydro.running_usd == pytest.approx(network.generators_t.p["hydro"].sum())
    parts_usd = sum(part.capital_usd + part.running_usd for part in solution.built.values())
    assert solution.cost_usd == pytest.approx(parts_usd)
    assert capfd.readouterr().out == ""
    with pytest.raises(InputError, match=r"banded cannot model .* constraints of its own"):
        solve(problem, "banded", customise)


@pytest.mark.parametrize("code", COMPONENTS.values(), ids=COMPONENTS)
def test_a_function_that_only_changes_components_is_solved_by_banded(tmp_path, code):
    problem, customise = simple_problem(), write(tmp_path, code)
    fast, whole = solve(problem, customise=customise), solve(problem, "lp", customise)
    assert fast.method == "banded"
    assert fast.cost_usd != pytest.approx(solve(problem).cost_usd, rel=1e-3)
    assert fast.cost_usd == pytest.approx(whole.cost_usd, rel=1e-6)
    assert sizes(fast) == pytest.approx(sizes(whole), rel=1e-3, abs=1e-3)
    ours = prove(problem, whole.cost_usd, customise)
    theirs = optimise_network(problem, "lp", customise, 60).network
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-6)


@pytest.mark.parametrize(
    "line",
    [
        "n.set_snapshots(n.snapshots[::2]); n.snapshot_weightings.loc[:, :] = 2.0",
        "n.add('Generator', 'x', bus='electricity', p_nom=3, committable=True, p_min_pu=0.5)",
    ],
)
def test_lp_accounts_for_a_network_that_components_cannot_say(tmp_path, line):
    solution = solve(simple_problem(), customise=write(tmp_path, f"def change(n):\n    {line}"))
    assert (solution.method, solution.served_mwh) == ("lp", {"demand": 240})
    parts_usd = sum(part.capital_usd + part.running_usd for part in solution.built.values())
    assert solution.cost_usd == pytest.approx(parts_usd)


def test_an_infeasible_change_is_named(tmp_path):
    code = "def change(n):\n    n.generators['p_nom_max'] = 1.0"
    solution = solve(simple_problem(), customise=write(tmp_path, code))
    assert solution.status == "infeasible"
    assert "with the changes of" in solution.reason


@pytest.mark.parametrize(
    ("code", "reason"),
    [
        ("def change(n):\n    1 / 0", "ZeroDivisionError: division by zero ({file}, line 2)"),
        ("def change(n):\n    return lambda n, s: n.model['nope']", "{file}, line 2"),
        ("def change(n):\n    return 3", "returned a value of type int"),
        ("def change(n):\n    n.add('Load', 'x', bus='nowhere')", "PyPSA refuses"),
    ],
)
def test_a_failing_function_fails_the_solve(tmp_path, code, reason):
    solution = solve(simple_problem(), customise=write(tmp_path, code))
    assert solution.status == "failed"
    assert reason.format(file=(tmp_path / "mine.py").resolve()) in solution.reason


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("def other(n): pass", "no function change. It defines: other"),
        ("\ndef change(n:\n", r"mine\.py, line 2"),
        ("import no_such_package", r"no_such_package.*line 1"),
    ],
)
def test_a_bad_file_is_named(tmp_path, code, message):
    with pytest.raises(InputError, match=message):
        load(write(tmp_path, code))


@pytest.mark.parametrize(
    ("customise", "message"),
    [("mine.py", "file.py:function"), ("absent.py:f", "no file"), ("no.such:f", "No module")],
)
def test_a_bad_name_is_explained(customise, message):
    with pytest.raises(InputError, match=message):
        load(customise)


def test_modules_and_windows_paths():
    assert load("support.plants:simple_problem") is simple_problem
    assert split(r"C:\work\mine.py:change") == (r"C:\work\mine.py", "change")
