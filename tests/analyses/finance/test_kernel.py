"""The loan, the tax and the break-even price, against the manual's equations and plain searches."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from h2map.analyses.finance import kernel
from h2map.analyses.finance.bankable_price import bankable_price
from h2map.analyses.finance.cashflow import Project, evaluate, statement, subset, to_arrays

YEARS = 18
T = np.arange(1, YEARS + 1)
BOTH_LOANS = pytest.mark.parametrize("best_loan", [False, True], ids=["largest", "best"])


def varied(count, **fixed):
    """Draws from hopeless to rich, with years of loss, and rates that rise with the debt."""
    rng = np.random.default_rng(0)
    ranges = {
        "investment": (300, 2000),
        "output": (0.8, 3),
        "fixed_cost": (0, 60),
        "price": (10, 150),
        "variable_cost": (0, 10),
        "premium": (0, 60),
        "salvage": (0, 200),
        "degradation": (0, 0.02),
        "inflation": (0, 0.06),
        "indexation": (0, 1),
        "tax_rate": (0, 0.45),
        "debt_share": (0.2, 0.95),
        "sizing_dscr": (1, 1.8),
        "p90_share": (0.8, 1),
        "debt_rate": (0, 0.1),
        "equity_rate": (0.04, 0.15),
        "debt_rate_rise": (0, 0.09),
        "equity_rate_rise": (0, 0.09),
    }
    drawn = {name: rng.uniform(*ends, count) for name, ends in ranges.items()}
    for name in ("premium_years", "depreciation_years", "max_tenor"):
        drawn[name] = rng.integers(1, YEARS + 5, count)
    is_replaced = rng.random((count, YEARS)) < 0.1
    drawn["replacements"] = is_replaced * rng.uniform(0, 400, (count, YEARS))
    return Project(years=YEARS, **drawn | fixed)


def one_by_one(projects):
    return [subset(projects, draw) for draw in range(len(projects.investment))]


class ByHand:
    """One draw by the equations of docs/reference/finance.md."""

    def __init__(self, project):
        self.project = p = project
        output, inflated = p.output * (1 - p.degradation) ** (T - 1), (1 + p.inflation) ** T
        tariff = p.price + p.premium * (p.premium_years >= T)
        revenue = output * tariff * (1 + p.indexation * p.inflation) ** T
        self.margin = revenue - output * p.variable_cost * inflated
        self.fixed_cost, self.replacements = p.fixed_cost * inflated, p.replacements * inflated
        self.salvage = p.salvage * inflated * (T == YEARS)
        self.depreciation = p.investment / p.depreciation_years * (p.depreciation_years >= T)
        self.reserve, start = np.zeros(YEARS), 0
        for end in T[self.replacements > 0]:
            self.reserve[start:end], start = self.replacements[end - 1] / (end - start), end
        sizing = self.cfads(p.p90_share)
        if p.best_loan:
            sizing = np.minimum(sizing, self.cfads(1))
        self.sizing = sizing.clip(min=0)
        self.longest_tenor = max(T[(self.sizing > 0) & (p.max_tenor >= T)], default=0)

    def tax(self, earnings):
        """With losses carried forward, tax is due on each new high of the total profit so far."""
        highs = np.maximum.accumulate(np.cumsum([0, *(earnings - self.depreciation)]))
        return self.project.tax_rate * np.diff(highs)

    def cfads(self, output_share):
        earnings = output_share * self.margin - self.fixed_cost - self.reserve
        return earnings - self.tax(earnings)

    def debt_rate(self, share):
        return self.project.debt_rate + share * self.project.debt_rate_rise

    def worth(self, share, tenor):
        return (self.sizing / (1 + self.debt_rate(share)) ** T)[:tenor].sum()

    def spare(self, share, tenor):
        """Negative if the loan misses the cover."""
        return self.worth(share, tenor) - share * self.project.investment * self.project.sizing_dscr

    def largest_share(self):
        most, tenor = self.project.debt_share, self.longest_tenor
        return most if self.spare(most, tenor) >= 0 else brentq(self.spare, 0, most, (tenor,))

    def lines(self, share, tenor):
        loan, rate = share * self.project.investment, self.debt_rate(share)
        service = np.zeros(YEARS)
        if loan:
            service[:tenor] = loan / self.worth(share, tenor) * self.sizing[:tenor]
        # At the start of a year, the debt is the present value of the service that is left.
        owed = np.cumsum((service / (1 + rate) ** T)[::-1])[::-1] * (1 + rate) ** (T - 1)
        earnings = self.margin - self.fixed_cost - self.replacements
        tax = self.tax(earnings - rate * owed)
        return {
            "depreciation": self.depreciation,
            "reserve": self.reserve,
            "cfads": self.cfads(1),
            "interest": rate * owed,
            "debt_service": service,
            "tax": tax,
            "equity_cash_flow": earnings - service - tax + self.salvage,
        }

    def npv(self, share, tenor):
        p, flows = self.project, self.lines(share, tenor)["equity_cash_flow"]
        rate = p.equity_rate + share * p.equity_rate_rise
        return (flows / (1 + rate) ** T).sum() - (1 - share) * p.investment


@BOTH_LOANS
def test_tax_and_debt_service_follow_the_manual(best_loan):
    for project in one_by_one(varied(150, best_loan=best_loan)):
        outcome, lines, by_hand = evaluate(project), statement(project), ByHand(project)
        loan = outcome.debt_share[0], int(np.nan_to_num(outcome.tenor[0]))
        for name, wanted in by_hand.lines(*loan).items():
            assert lines[name].to_numpy()[1:] == pytest.approx(wanted, abs=1e-7), name
        assert outcome.npv[0] == pytest.approx(by_hand.npv(*loan), abs=1e-7)


def test_the_largest_loan_meets_every_limit_in_the_fewest_years():
    limited_by = set()
    for project in one_by_one(varied(300)):
        outcome, by_hand = evaluate(project), ByHand(project)
        share = by_hand.largest_share()
        assert outcome.debt_share[0] == pytest.approx(share, abs=2e-7)
        if share == 0:
            assert np.isnan([outcome.tenor[0], outcome.dscr[0]]).all()
            limited_by.add("no cash")
            continue
        tenor = min(years for years in T if by_hand.spare(share, years) >= -1e-6)
        assert outcome.tenor[0] == tenor
        service = by_hand.lines(share, tenor)["debt_service"]
        covers = by_hand.cfads(1)[service > 0] / service[service > 0]
        assert outcome.dscr[0] == pytest.approx(covers.min(), rel=1e-4)
        limited_by.add("debt share" if share == project.debt_share else "cover")
    assert limited_by == {"no cash", "debt share", "cover"}


def test_the_best_loan_is_the_best_of_the_manuals_four():
    winners = set()
    for project in one_by_one(varied(600, best_loan=True)):
        outcome, by_hand = evaluate(project), ByHand(project)
        most, tenor = by_hand.largest_share(), by_hand.longest_tenor
        shares = {"none": 0, "half": most / 2, "all": most}
        npvs = {name: by_hand.npv(share, tenor) for name, share in shares.items()}
        a, b, _ = np.polyfit([0, 0.5, 1], list(npvs.values()), 2)
        if most and 0 < b < -2 * a:
            shares["peak"] = most * b / (-2 * a)
            npvs["peak"] = by_hand.npv(shares["peak"], tenor)
        winner = max(npvs, key=npvs.get)
        assert outcome.debt_share[0] == pytest.approx(shares[winner], abs=1e-5)
        assert outcome.npv[0] == pytest.approx(npvs[winner], abs=1e-3)
        assert outcome.tenor[0] == (0 if winner == "none" else tenor)
        assert outcome.dscr[0] >= project.sizing_dscr - 1e-6
        winners.add(winner)
    assert winners == {"none", "half", "all", "peak"}


def test_a_search_of_all_shares_finds_no_much_better_loan():
    projects, missed = varied(150, best_loan=True), []
    for project, npv in zip(one_by_one(projects), evaluate(projects).npv, strict=True):
        by_hand = ByHand(project)
        shares = np.linspace(0, by_hand.largest_share(), 41)
        best = max(by_hand.npv(share, by_hand.longest_tenor) for share in shares)
        missed.append((best - npv) / project.investment)
    assert max(missed) < 2e-3 and np.quantile(missed, 0.95) < 1e-5


@BOTH_LOANS
def test_the_npv_turns_from_loss_to_gain_at_the_break_even_price(best_loan):
    projects = varied(10_000, best_loan=best_loan)
    price = evaluate(projects).break_even_price
    below, at, above = (evaluate(replace(projects, price=price + by)) for by in (-1e-5, 0, 1e-5))
    assert (below.npv < 0).all() and (above.npv > 0).all()
    # The largest loan gets a year shorter as the price rises, so its NPV can jump over zero.
    jumps = abs(at.npv) > 1e-8 * projects.investment
    assert (below.tenor[jumps] > above.tenor[jumps]).all()
    assert jumps.any() != best_loan


def test_the_bankable_price_is_the_least_at_which_nine_draws_in_ten_break_even():
    projects = varied(205, best_loan=True)
    prices = np.sort(evaluate(projects).break_even_price)
    for first_guess in (1, 100, 10_000):
        assert bankable_price(projects, first_guess) == pytest.approx(prices[184], rel=1e-7)


def test_the_rough_price_is_exact_if_nothing_is_borrowed_and_every_year_is_taxed():
    projects = varied(50, debt_share=0, replacements=None, premium=0, salvage=0, fixed_cost=0)
    projects = replace(projects, depreciation_years=YEARS, indexation=1, degradation=0)
    prices = evaluate(projects).break_even_price
    taxed = [
        (statement(replace(projects, price=prices), n)["tax"][1:] > 0).all() for n in range(50)
    ]
    rough = kernel.rough_break_even(*to_arrays(projects), 500.0)
    assert sum(taxed) > 20 and rough[taxed] == pytest.approx(prices[taxed], rel=1e-7)


@BOTH_LOANS
def test_the_quick_verdict_counts_the_draws_that_lose(best_loan):
    projects = varied(400, best_loan=best_loan)
    # Just around the break-even price, the loan decides whether a draw pays.
    steps = np.random.default_rng(0).choice([-0.5, 0.5], 400)
    projects = replace(projects, price=evaluate(projects).break_even_price + steps)
    loses = evaluate(projects).npv < 0
    for order in (np.arange(400), np.argsort(loses), np.argsort(~loses)):
        arrays = to_arrays(subset(projects, order))
        assert kernel.pays(*arrays, loses.sum())
        assert not kernel.pays(*arrays, loses.sum() - 1)
