"""The fast methods against HiGHS on PyPSA's own matrices. H2MAP_PROPERTY_CASES sets the count."""

import os
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from support.plants import random_problem

from h2map.parts.components import Converter
from h2map.plant import solve as solving
from h2map.plant.lp import create_model
from h2map.plant.network import build_network
from h2map.plant.problem import Problem, Solution
from h2map.plant.quiet import quiet
from h2map.plant.reading import Reading

CASES = int(os.environ.get("H2MAP_PROPERTY_CASES", "150"))
#: PyPSA takes a second to make any model, so this many plants share one network.
PLANTS_IN_A_NETWORK = 250


def side_by_side(problems):
    """One problem in which each name starts with the seed of the plant that it belongs to."""
    components, loads = [], []
    for seed, problem in problems.items():
        for item in (*problem.components, *problem.loads):
            names = {"name": f"{seed}:{item.name}", "bus": f"{seed}:{item.bus}"}
            if isinstance(item, Converter):
                names["outputs"] = {f"{seed}:{bus}": ratio for bus, ratio in item.outputs.items()}
                if item.sized_with:
                    names["sized_with"] = (f"{seed}:{item.sized_with[0]}", item.sized_with[1])
            (loads if item in problem.loads else components).append(replace(item, **names))
    return Problem(tuple(components), tuple(loads))


@quiet()
def highs_costs(problems):
    """The least cost of each plant, or None if it is infeasible. They have the same hours."""
    whole = side_by_side(problems)
    names = {component.name: component.name for component in whole.components}
    model = create_model(build_network(whole), Reading(whole, names, ""))
    seeds = {}
    for _, variable in model.variables.items():
        labels = variable.labels.transpose("name", ...)
        for name, row in zip(labels["name"].values, labels.values, strict=True):
            seeds.update(dict.fromkeys(np.ravel(row).tolist(), int(name.split(":")[0])))
    m = model.matrices
    matrix, b, sense, c, lb, ub = m.A.tocsr(), m.b, m.sense, m.c, m.lb, m.ub
    of_column = np.array([seeds[label] for label in m.vlabels.tolist()])
    assert np.diff(matrix.indptr).all()
    of_row = of_column[matrix.indices[matrix.indptr[:-1]]]
    low, high = np.where(sense == "<", -np.inf, b), np.where(sense == ">", np.inf, b)
    costs = {}
    for seed, problem in problems.items():
        rows, columns, unit = of_row == seed, of_column == seed, problem.loads[0].mw.mean()
        result = milp(
            c[columns],
            constraints=LinearConstraint(
                matrix[rows][:, columns], low[rows] / unit, high[rows] / unit
            ),
            bounds=Bounds(lb[columns] / unit, ub[columns] / unit),
        )
        assert result.status in (0, 2), (seed, result.message)
        costs[seed] = result.fun * unit if result.status == 0 else None
    return costs


@pytest.fixture(scope="module")
def cases():
    by_hours, found = defaultdict(list), []
    for seed in range(CASES):
        problem = random_problem(seed)
        by_hours[problem.hours].append((seed, problem))
    for group in by_hours.values():
        for start in range(0, len(group), PLANTS_IN_A_NETWORK):
            problems = dict(group[start : start + PLANTS_IN_A_NETWORK])
            found += [(seed, problems[seed], usd) for seed, usd in highs_costs(problems).items()]
    return found


@pytest.mark.parametrize("method", ["cuts", "banded"])
def test_a_fast_method_finds_the_optimum_of_the_network(cases, method, monkeypatch):
    monkeypatch.setattr(solving.SiteSolver, "_by_network", lambda *_: Solution("failed", "lp"))
    seen, gaps, left = Counter(), {}, []
    for seed, problem, expected_usd in cases:
        if method == "cuts" and solving.choose_method(problem) != "cuts":
            continue
        solution = solving.solve(problem, method)
        if expected_usd is None:
            assert solution.status != "optimal", seed
            assert solution.status == "infeasible" or method == "banded", seed
            seen["infeasible"] += 1
        elif solution.method != method:
            left.append(seed)
        else:
            assert solution.status == "optimal", seed
            # Relative to the cost, or to a cent for each MWh where the plant is free.
            scale = max(abs(expected_usd), problem.loads[0].mw.sum() / 100)
            gaps[seed] = abs(solution.cost_usd - expected_usd) / scale
            parts = solution.built.values()
            for part in parts:
                assert part.component.min_size <= part.size <= part.component.max_size, seed
                assert not np.signbit(part.size), seed
            seen["with a battery"] += bool(solution.built["battery"].size)
            seen["at a cap"] += any(np.isclose(p.size, p.component.max_size) for p in parts)
    print(f"{method}: {len(gaps)} optima, worst gap {max(gaps.values()):.1e}, {dict(seen)}")
    print(f"{len(left)} feasible plants left to another method: {left}")
    assert {seed: gap for seed, gap in gaps.items() if not gap < 1e-6} == {}
    assert len(left) < len(gaps) / 100
    assert len(seen) == 3 and min(seen.values()) > len(gaps) / 40
