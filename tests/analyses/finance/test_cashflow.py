import math
from dataclasses import replace

import numpy as np
import numpy_financial as npf
import pytest
from hypothesis import given
from hypothesis import strategies as st

from h2map.analyses.finance.cashflow import Project, evaluate, p90, statement
from h2map.economics.annuity import annuity


def between(low, high):
    return st.integers(0, 1000).map(lambda n: low + (high - low) * n / 1000)


@st.composite
def projects(draw):
    years, debt_rate = draw(st.integers(5, 30)), draw(between(0, 0.12))
    replacements = np.zeros(years)
    replacements[draw(st.integers(1, years - 2))] = draw(between(0, 300))
    return Project(
        years=years,
        replacements=replacements,
        investment=draw(between(300, 2000)),
        output=draw(between(0.8, 3)),
        fixed_cost=draw(between(0, 50)),
        price=draw(between(10, 250)),
        equity_rate=debt_rate + draw(between(0, 0.1)),
        variable_cost=draw(between(0, 5)),
        premium=draw(between(0, 30)),
        premium_years=draw(st.integers(0, 10)),
        degradation=draw(between(0, 0.01)),
        inflation=draw(between(0, 0.05)),
        indexation=draw(between(0, 1)),
        tax_rate=draw(between(0, 0.4)),
        depreciation_years=draw(st.integers(1, 20)),
        debt_share=draw(between(0, 0.9)),
        debt_rate=debt_rate,
        sizing_dscr=draw(between(1, 1.6)),
        max_tenor=draw(st.integers(1, 25)),
        p90_share=draw(between(0.85, 1)),
    )


@given(projects())
def test_debt_is_repaid_exactly_within_its_limits(project):
    lines, outcome = statement(project), evaluate(project)
    debt, service = lines["debt_balance"][0], lines["debt_service"]
    assert npf.npv(project.debt_rate, service) == pytest.approx(debt, abs=1e-7)
    assert lines["debt_balance"].iloc[-1] == pytest.approx(0, abs=1e-7)
    assert (lines["debt_balance"] > -1e-7).all() and not service[project.max_tenor + 1 :].any()
    assert outcome.debt_share[0] <= project.debt_share + 1e-12
    assert (service * project.sizing_dscr <= lines["sizing_cfads"].clip(lower=0) + 1e-9).all()


@given(projects())
def test_npv_is_zero_at_the_irr_and_at_the_break_even_price(project):
    flows, outcome = statement(project)["equity_cash_flow"], evaluate(project)
    assert outcome.npv[0] == pytest.approx(npf.npv(project.equity_rate, flows), abs=1e-7)
    if not math.isnan(rate := outcome.irr[0]):
        assert abs(npf.npv(rate, flows)) <= 1e-9 * npf.npv(rate, flows.abs())
    at_cost = evaluate(replace(project, price=outcome.break_even_price))
    assert at_cost.npv[0] == pytest.approx(0, abs=1e-5)


@given(projects())
def test_irr_agrees_with_numpy_financial(project):
    project = replace(project, replacements=None, indexation=1, premium=0, price=project.price + 90)
    flows = statement(project)["equity_cash_flow"]
    assert evaluate(project).irr[0] == pytest.approx(npf.irr(flows), abs=1e-8)


@given(between(300, 2000), between(0, 50), between(0.8, 3), between(0, 0.2), st.integers(1, 40))
def test_with_no_debt_tax_inflation_or_degradation_it_gives_the_plain_lcoe(
    capex, opex, output, rate, years
):
    project = Project(
        investment=capex, fixed_cost=opex, output=output, equity_rate=rate, years=years, price=0
    )
    plain = (capex * annuity(rate, years) + opex) / output
    assert evaluate(project).break_even_price[0] == pytest.approx(plain, rel=1e-9)


def test_a_small_case_by_hand():
    project = Project(
        **{"investment": 100, "output": 1, "price": 90, "fixed_cost": 10, "years": 2},
        **{"tax_rate": 0.2, "depreciation_years": 2, "equity_rate": 0.15},
        **{"debt_share": 0.5, "debt_rate": 0.1, "sizing_dscr": 1.3},
    )
    # CFADS is 80 - 0.2 × 30 = 74, which covers 55 of debt service in one year.
    assert list(statement(project)["equity_cash_flow"]) == pytest.approx([-50, 80 - 5 - 55, 74])
    outcome = evaluate(project)
    assert (outcome.tenor[0], outcome.dscr[0]) == pytest.approx((1, 74 / 55))
    assert outcome.payback_years[0] == pytest.approx(1 + 30 / 74)


def test_a_flow_with_no_irr_says_so_and_counts_as_a_bad_draw():
    prices = np.array([1.0] * 2 + [100.0] * 8)
    outcome = evaluate(
        Project(
            **{"investment": 500, "output": 1, "fixed_cost": 10, "years": 20, "price": prices},
            **{"equity_rate": 0.1, "debt_share": 0.7},
        )
    )
    assert np.isnan([outcome.irr[0], outcome.tenor[0], outcome.payback_years[0]]).all()
    assert math.isnan(p90(outcome.irr, higher_is_better=True))
    assert p90([*outcome.irr[1:], 9], higher_is_better=True) == outcome.irr[-1]
    assert p90(range(1, 101), higher_is_better=False) == 90


def test_the_reserve_and_the_premium_by_hand():
    replacements = np.array([0, 0, 0, 120.0, 0])
    numbers = {"investment": 500, "output": 2, "fixed_cost": 0, "price": 100, "equity_rate": 0.1}
    terms = {"premium": 10, "premium_years": 2, "inflation": 0.1, "indexation": 0.5}
    lines = statement(Project(years=5, replacements=replacements, **numbers, **terms))
    assert list(lines["reserve"][1:]) == pytest.approx([30 * 1.1**4] * 4 + [0])
    assert list(lines["premium"][1:4]) == pytest.approx([20 * 1.05, 20 * 1.05**2, 0])
