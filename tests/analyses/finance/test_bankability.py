import numpy as np
import pandas as pd
import pytest
from support.finance import PLANT, made_up_projects, settings, with_terms

from h2map.analyses.finance.bankability import assess, bankability, policy_column
from h2map.analyses.finance.cashflow import evaluate, p90
from h2map.analyses.finance.projects import draw, drawn_inputs, financed_project

WIDE = {"capex": {"factor": [0.5, 1, 2]}, "debt_share": {"value": [0, 0.95]}}
NARROW = {"capex": {"factor": [1, 1]}, "opex": {"factor": [1, 1]}}


@pytest.mark.parametrize(
    ("keys", "fixed"),
    [
        ({}, {}),
        ({"ranges": WIDE, "draws": 333, "indexation": 1}, {"replacement_share": 0.2}),
        ({"ranges": NARROW, "draws": 2000}, {"premium": 30}),
        ({"draws": 10}, {}),
    ],
)
def test_the_shortcuts_give_what_solving_every_draw_gives(keys, fixed):
    chosen = settings(**keys)
    draws = draw(chosen)
    for numbers in with_terms(made_up_projects(12, **fixed), chosen).to_dict("records"):
        row, inputs = assess(numbers, draws, chosen), drawn_inputs(numbers, draws, chosen)
        full = evaluate(financed_project(inputs, chosen))
        unaided = evaluate(financed_project(inputs | {"premium": 0}, chosen))
        for name, outcome in (("break_even_tariff", full), ("lcoe", unaided)):
            wanted = p90(outcome.break_even_price, higher_is_better=False)
            assert row[f"{name}_p90_usd_per_mwh"] == pytest.approx(wanted, rel=2e-4)
        np.testing.assert_equal(row["irr_p90"], p90(full.irr, higher_is_better=True))


@pytest.mark.parametrize(
    "thresholds", [{}, {"risk_premium": 0.08}, {"max_tenor_years": 7}, {"min_dscr": 1.42}]
)
@pytest.mark.parametrize("loan", ["best", "largest"])
def test_a_policys_verdict_is_that_of_the_changed_project(thresholds, loan):
    policy = {"feed_in_usd_per_mwh": 70, "capex_factor": 0.8, "carbon_usd_per_t": 10}
    chosen = settings(
        draws=300, loan=loan, thresholds=thresholds, policies={"p": policy}, avoided_t_per_mwh=1
    )
    projects = with_terms(made_up_projects(80, replacement_share=0.1), chosen)
    projects["tariff_high"] = projects["tariff_low"].where(projects["tariff_low"] < 70, 160)
    tariffs = {name: projects[name].clip(lower=70) + 10 for name in ("tariff_low", "tariff_high")}
    wanted = bankability(projects.assign(capex=0.8 * 700, **tariffs), chosen)["bankable"]
    found = bankability(projects, chosen)
    assert found[policy_column("p")].tolist() == (wanted | found["bankable"]).tolist()
    assert 0 < wanted.mean() < 1


def test_results_do_not_change_with_cores_batches_or_other_plots():
    projects, chosen = made_up_projects(6).iloc[[0, 1, 2, 1, 3, 4, 5]], settings(draws=200)
    projects = projects.set_axis(range(10, 17))
    alone = pd.concat(bankability(projects.loc[[at]], chosen) for at in projects.index)
    for workers, size in ((1, 0), (1, 4), (2, 1)):
        found = bankability(projects, chosen, workers, size)
        pd.testing.assert_frame_equal(found, alone, check_exact=True)
    assert not bankability(projects, settings(draws=200, seed=1)).equals(alone)


def test_draws_with_no_irr_are_counted_and_are_bad():
    row = assess(PLANT | {"output": 0.35}, draw(settings()), settings())
    assert 0.1 < row["no_irr_share"] < 0.9
    assert np.isnan(row["irr_p90"]) and "irr" in row["fails"] and not row["bankable"]


@pytest.mark.parametrize(
    ("thresholds", "changes", "fails"),
    [
        ({}, {}, ""),
        ({}, {"p90_share": 1.0}, ""),
        ({"min_dscr": 2}, {}, "dscr"),
        ({"risk_premium": 0.5}, {}, "irr"),
        ({"max_tenor_years": 3}, {}, "tenor"),
        ({}, {"tariff_low": 50, "tariff_high": 900}, "lcoe"),
    ],
)
def test_the_threshold_that_fails_is_named(thresholds, changes, fails):
    chosen = settings(draws=500, loan="largest", thresholds=thresholds)
    numbers = with_terms(PLANT | {"tariff_low": 150, "tariff_high": 150} | changes, chosen)
    row = assess(numbers, draw(chosen), chosen)
    assert (row["fails"], row["bankable"]) == (fails, not fails)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"ranges": {"capex": {"value": [600, 900]}}}, "both PV and wind"),
        ({"ranges": {"inflation": {"factor": [1, 2]}}}, "Give it a `value`"),
        ({"ranges": {"debt_rate": {"value": [5, 10]}}}, "from 0 to 0.6"),
        ({"ranges": {"capex": [1, 2]}}, "write it as"),
    ],
)
def test_doubtful_ranges_are_refused(keys, message):
    with pytest.raises(ValueError, match=message):
        settings(**keys)
