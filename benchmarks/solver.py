"""Time `cuts` against `lp` on real sites, on one thread each.

    H2MAP_REFERENCE_DATA=<folder> python benchmarks/solver.py [--lp-sites 3]

Ratios use CPU time, which other work on the machine disturbs less than wall time.
"""

import argparse
import os
import time
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np

from h2map.config.economics import CostSettings, DemandSettings, WaccSettings
from h2map.economics.costs import read_costs
from h2map.economics.demand import read_demand
from h2map.economics.wacc import read_wacc
from h2map.plant.cuts import CutSolver
from h2map.plant.problem import Problem, UnitCosts
from h2map.plant.solve import solve
from h2map.profiles.user_files import read_profile

DRAWS = 200


def read_problems(folder):
    """One problem for each real profile, at the default costs, rates and demand."""
    table, wacc = read_costs(CostSettings()), read_wacc(WaccSettings())
    demand = read_demand(DemandSettings())
    for path in sorted(folder.glob("sites/*.csv")) + sorted(
        folder.glob("indonesia/profiles/*.csv")
    ):
        country = "IDN" if path.stem.startswith("ID-") else path.stem[:3]
        profile, costs = read_profile(path), table.for_country(country)
        yield Problem(
            profile.pv,
            profile.wind,
            demand.hourly_mw(profile.time, costs.kwh_per_kg),
            costs.unit_costs(wacc.rates(country)),
            costs.technology(),
            region=path.stem,
        )


def timed(problem, method, repeats=1):
    """The solution, and the mean CPU and wall time in seconds."""
    cpu, wall = time.process_time(), time.perf_counter()
    for _ in range(repeats):
        solution = solve(problem, method)
    cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    if (solution.status, solution.method) != ("optimal", method):
        raise SystemExit(f"{problem.region}: {solution}")
    return solution, cpu / repeats, wall / repeats


def with_cheap_battery(problem):
    costs = replace(problem.costs, battery_per_mwh=0.3 * problem.costs.battery_per_mwh)
    return replace(problem, costs=costs)


def time_cuts(label, problems):
    cpu, wall = 1e3 * np.array([timed(problem, "cuts")[1:] for problem in problems]).T
    print(
        f"cuts, {len(problems)} {label}: CPU median {np.median(cpu):.1f} ms, "
        f"mean {cpu.mean():.1f}, max {cpu.max():.1f}; wall mean {wall.mean():.1f} ms"
    )


def time_years(problems):
    """Each year comes from another site and is shifted by some days, so none repeats."""
    for years in (1, 2, 5, 10):
        cpu = []
        for first in range(0, len(problems), 4):
            sites = [problems[(first + year) % len(problems)] for year in range(years)]
            series = {
                name: np.concatenate(
                    [
                        np.roll(getattr(site, name), 24 * 11 * year)
                        for year, site in enumerate(sites)
                    ]
                )
                for name in ("pv", "wind")
            }
            demand_mw = np.tile(sites[0].demand_mw, years)
            cpu.append(timed(replace(sites[0], demand_mw=demand_mw, **series), "cuts")[1])
        mean_ms = 1e3 * np.mean(cpu)
        print(f"cuts, {years:2} years: CPU mean {mean_ms:.1f} ms, {mean_ms / years:.1f} ms a year")


def time_draws(label, problems):
    """Every cost varies by up to 30%. Each tenth draw is compared with a fresh solve."""
    rng, cpu, gaps = np.random.default_rng(0), 0.0, []
    for problem in problems:
        base = np.array(list(vars(problem.costs).values()))
        draws = [UnitCosts(*row) for row in base * rng.triangular(0.7, 1, 1.3, (DRAWS, len(base)))]
        start = time.process_time()
        solver = CutSolver(problem)
        solutions = [solver.solve(costs) for costs in draws]
        cpu += time.process_time() - start
        for costs, kept in list(zip(draws, solutions, strict=True))[::10]:
            gaps.append(abs(kept.cost_usd / solve(replace(problem, costs=costs)).cost_usd - 1))
    print(
        f"{DRAWS} cost draws, {len(problems)} {label}: CPU {1e3 * cpu / DRAWS / len(problems):.1f} "
        f"ms a draw, worst gap to fresh solves {max(gaps):.0e}"
    )


def time_lp(problems):
    """`lp` with and without its crossover to an exact vertex. The ratio is to the quicker."""
    from h2map.plant.lp import HIPO

    first = problems[0]
    day = {name: getattr(first, name)[:24] for name in ("pv", "wind", "demand_mw")}
    solve(replace(first, **day), "lp")  # imports are not part of the comparison
    for problem in problems:
        fast, fast_cpu, fast_wall = timed(problem, "cuts", repeats=10)
        whole, cpu, wall = timed(problem, "lp")
        with patch.dict(HIPO, run_crossover="off"):
            bare_cpu = timed(problem, "lp")[1]
        print(
            f"{problem.region}: lp CPU {cpu:.1f} s (wall {wall:.1f}), without crossover "
            f"{bare_cpu:.1f} s, cuts CPU {1e3 * fast_cpu:.1f} ms (wall {1e3 * fast_wall:.1f}), "
            f"ratio {min(cpu, bare_cpu) / fast_cpu:,.0f}, "
            f"gap {abs(fast.cost_usd / whole.cost_usd - 1):.0e}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--lp-sites", type=int, default=3, help="how many sites lp solves")
    count = parser.parse_args().lp_sites
    folder = os.environ.get("H2MAP_REFERENCE_DATA")
    problems = list(read_problems(Path(folder))) if folder else []
    if not problems:
        print("Skipped: set H2MAP_REFERENCE_DATA to the folder that holds sites/*.csv.")
        return
    solve(with_cheap_battery(problems[0]))  # compiles or loads the kernels
    time_cuts("sites", problems)
    time_cuts("sites with a battery at 30% of its cost", list(map(with_cheap_battery, problems)))
    time_years(problems)
    mixed = [problem for problem in problems if solve(problem).plant.wind_mw > 0]
    solar = [problem for problem in problems if solve(problem).plant.wind_mw == 0]
    time_draws("solar sites", solar[::12])
    time_draws("mixed sites", mixed[::2])
    if count > 0:  # mixed and solar sites in turn, while there are mixed ones
        in_turn = [problem for pair in zip(solar, mixed, strict=False) for problem in pair]
        chosen = (in_turn + solar[len(mixed) :])[:count]
        cheap = replace(with_cheap_battery(chosen[0]), region=f"{chosen[0].region}, cheap battery")
        time_lp([*chosen, cheap])


if __name__ == "__main__":
    main()
