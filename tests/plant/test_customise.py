import pytest
from support.plants import simple_problem

from h2map.errors import InputError
from h2map.plant.customise import load, split
from h2map.plant.dispatch import dispatch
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


def write(folder, code):
    (folder / "mine.py").write_text(code)
    return f"{folder / 'mine.py'}:change"


def test_a_component_and_a_constraint_reach_the_solution_and_the_dispatch(tmp_path, capfd):
    problem, customise = simple_problem(), write(tmp_path, HYDRO_AND_WIND)
    solution = solve(problem, customise=customise)
    assert solution.plant.wind_mw == pytest.approx(3)
    network = dispatch(problem, solution.plant, solution.cost_usd, customise)
    assert network.generators_t.p["hydro"].sum() > 50
    sizes, prices = vars(solution.plant).values(), vars(problem.costs).values()
    own_usd = sum(s * p for s, p in zip(sizes, prices, strict=False)) * problem.years + 240 * 1.5
    hydro_usd = 200 + network.generators_t.p["hydro"].sum()
    assert solution.cost_usd == pytest.approx(own_usd + hydro_usd, rel=1e-5)
    assert capfd.readouterr().out == ""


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
