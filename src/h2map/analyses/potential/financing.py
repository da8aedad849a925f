"""The one set of financing terms, for the LCOE of `potential` and for both kinds of `finance`.

The WACC is real. Interest and the cost of equity are nominal.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, NamedTuple, get_args

import numpy as np
from pydantic import BeforeValidator, Field

from h2map.analyses.uncertainty.sampling import quantiles
from h2map.config.base import Section
from h2map.config.costs import refuse_false_country
from h2map.config.economics import MAX_RATE, Rate
from h2map.errors import InputError
from h2map.tables.countries import ALL, by_country

MAX_DEBT_SHARE = 0.95
#: Reads 7, 7% and 0.07 alike, as the type `Rate` does.
_as_rate = get_args(Rate)[1].func

#: A fixed value, the ends of a uniform range, or the low, likeliest and high of a triangular one.
Points = tuple[float, ...]


def _points(low: float, high: float, is_rate: bool, given: Any) -> Points:
    if isinstance(given, dict) and given.get("value") and not given.get("factor"):
        given = given["value"]
    listed = given if isinstance(given, list | tuple) else [given]
    points = tuple(_number(item, is_rate) for item in listed)
    if not 1 <= len(points) <= 3 or list(points) != sorted(points):
        raise ValueError("give a number, [low, high] or [low, likeliest, high]")
    if not all(low <= point <= high for point in points):
        raise ValueError(f"this must be from {low:g} to {high:g}")
    return points


def _number(given: Any, is_rate: bool) -> float:
    if isinstance(given, bool) or not isinstance(given, int | float | str):
        raise ValueError("give a number, [low, high] or [low, likeliest, high]")
    text = str(given).strip()
    if is_rate:
        return -_as_rate(text[1:]) if text.startswith("-") else _as_rate(text)
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise ValueError(f"{text!r:.60} is not a number") from None


def _by_country(low: float, high: float, is_rate: bool, given: Any) -> Any:
    if given is None:
        return None
    if not isinstance(given, dict) or "value" in given:
        return _points(low, high, is_rate, given)
    refuse_false_country(given)
    points: Any = {str(name): _points(low, high, is_rate, own) for name, own in given.items()}
    try:
        return by_country(points, "by country")
    except InputError as error:
        raise ValueError(str(error)) from None


def span(low: float, high: float, is_rate: bool = False) -> BeforeValidator:
    """Reads a value or a range as `Points` within these limits. A rate may be written as 7%."""
    return BeforeValidator(partial(_points, low, high, is_rate))


def _term(low: float, high: float, is_rate: bool = False) -> BeforeValidator:
    return BeforeValidator(partial(_by_country, low, high, is_rate))


@dataclass(frozen=True, order=True)
class FinancingTerms:
    """The terms in one country. The defaults are from Langer et al. (2023), for PV in Indonesia."""

    tax_rate: Points = (0.2,)
    inflation: Points = (0.015, 0.05)
    depreciation_years: Points = (16,)
    debt_share: Points = (0.6, 0.8)
    dscr: Points = (1.3,)
    max_tenor_years: Points = (15,)
    #: The least, mean and greatest gap between their equity (12-13.8%) and their debt (5-10%).
    equity_spread: Points = (0.02, 0.054, 0.088)
    debt_rate: Points = ()
    equity_rate: Points = ()
    risk_premium: Points = (0.0,)

    def at(self, shares: Mapping[str, Any]) -> dict[str, Any]:
        """Each term that is set, at its quantiles in `shares`, or else at its median."""
        values = {}
        for name, points in vars(self).items():
            if points:
                value = value_at(points, shares.get(name, 0.5))
                values[name] = np.round(value) if name.endswith("_years") else value
        return values


TERM_NAMES = tuple(vars(FinancingTerms()))
Term = Points | dict[str, Points] | None


def value_at(points: Points, share: Any = 0.5) -> Any:
    """A range's quantile. The central case has the median of every range."""
    return points[0] if len(points) == 1 else quantiles(points, np.asarray(share))[()]


def _unset(meaning: str) -> Any:
    return Field(None, description=meaning)


class Financing(Section):
    """Terms of debt and tax. Each is a value, a range such as `[0.6, 0.8]`, or these by country."""

    tax_rate: Annotated[Term, _term(0, MAX_RATE, True)] = _unset("Tax on profit. By default 20%.")
    inflation: Annotated[Term, _term(-0.1, MAX_RATE, True)] = _unset(
        "Inflation a year. By default 1.5% to 5%."
    )
    depreciation_years: Annotated[Term, _term(1, 200)] = _unset(
        "Years of straight-line depreciation. By default 16, and 20 in NREL's method."
    )
    debt_share: Annotated[Term, _term(0, MAX_DEBT_SHARE)] = _unset(
        "The largest share of the investment that may be borrowed. By default 0.6 to 0.8."
    )
    dscr: Annotated[Term, _term(1, 5)] = _unset(
        "The debt service cover ratio that a loan must keep. By default 1.3."
    )
    max_tenor_years: Annotated[Term, _term(1, 200)] = _unset(
        "The years within which a loan must be repaid. By default 15."
    )
    equity_spread: Annotated[Term, _term(0, MAX_RATE, True)] = _unset(
        "The cost of equity minus the cost of debt. Their weighted average is the WACC. By "
        "default `[2%, 5.4%, 8.8%]`."
    )
    debt_rate: Annotated[Term, _term(0, MAX_RATE, True)] = _unset(
        "Nominal interest, in place of that from the WACC."
    )
    equity_rate: Annotated[Term, _term(0, MAX_RATE, True)] = _unset(
        "Nominal cost of equity, in place of that from the WACC."
    )
    risk_premium: Annotated[Term, _term(0, MAX_RATE, True)] = _unset(
        "What the equity must earn on top of its cost, in `finance`. By default 0."
    )

    def given(self, country: str) -> dict[str, Points]:
        """The terms that are set for a country. Its own value comes before that for `all`."""
        found = {name: of_country(term, country) for name, term in self}
        return {name: points for name, points in found.items() if points}

    def terms(self, country: str, overrides: Mapping[str, Any] | None = None) -> FinancingTerms:
        """A country's terms. `overrides` are those that one analysis sets for itself, or None."""
        chosen = self.given(country)
        for name, own in (overrides or {}).items():
            if own is not None:
                chosen[name] = own if isinstance(own, tuple) else (own,)
        return FinancingTerms(**chosen)


DEFAULT_FINANCING = Financing()


def of_country(term: Any, country: str) -> Any:
    """A setting's value in a country, or None."""
    return term.get(country, term.get(ALL)) if isinstance(term, dict) else term


def describe_term(by_place: set[Points], is_share: bool = True) -> str:
    """One term's values in some countries, as in "60–80%" or "15–25% by country"."""
    scale, unit = (100, "%") if is_share else (1, "")
    points = [point for own in by_place for point in own]
    ends = dict.fromkeys(f"{scale * end:g}" for end in (min(points), max(points)))
    return "–".join(ends) + unit + (" by country" if len(by_place) > 1 else "")


def describe_financing(terms: set[FinancingTerms]) -> str:
    """The terms of some countries, for a line of sources."""
    phrases = {
        "debt_share": "up to {} debt",
        "max_tenor_years": "repaid within {} years",
        "dscr": "cover ratio {}",
        "debt_rate": "nominal interest {}",
        "equity_rate": "nominal cost of equity {}",
        "risk_premium": "risk premium {}",
        "tax_rate": "tax {}",
        "inflation": "inflation {}",
    }
    said = []
    for name, phrase in phrases.items():
        values = {getattr(own, name) for own in terms}
        if values - {(), (0,)} or (values and name == "tax_rate"):
            said.append(
                phrase.format(describe_term(values, name not in ("dscr", "max_tenor_years")))
            )
    return ", ".join(said)


class CapitalCosts(NamedTuple):
    """Nominal rates with no debt. Each grows by its `rise` times the share that is borrowed."""

    debt_rate: Any
    debt_rate_rise: Any
    equity_rate: Any
    equity_rate_rise: Any


def nominal(real_rate: Any, inflation: Any) -> Any:
    """A real rate with inflation added, by Fisher's equation. All are fractions a year.

    nominal rate = (1 + real rate) × (1 + inflation) − 1
    """
    return (1 + real_rate) * (1 + inflation) - 1


def capital_costs(real_wacc: Any, terms: Mapping[str, Any]) -> CapitalCosts:
    """The costs of debt and equity: those in `terms`, or two that average to the WACC.

    With the nominal WACC w, the spread s and a borrowed share d:

        cost of debt = w − (1 − d) × s
        cost of equity = w + d × s

    The spread is at most w, so that interest is not negative.

    Parameters
    ----------
    real_wacc : float or array
        The real weighted average cost of capital. [fraction per year]
    terms : mapping of floats or arrays
        `inflation` and `equity_spread`, and optionally `debt_rate` and `equity_rate`. The defaults
        are from Langer et al. (2023): see `FinancingTerms`. [fractions per year]

    Returns
    -------
    CapitalCosts
        The nominal rates at d = 0, and what each rises by up to d = 1. [fractions per year]
    """
    wacc = nominal(real_wacc, terms["inflation"])
    spread = np.minimum(terms["equity_spread"], np.maximum(wacc, 0))
    debt = (terms["debt_rate"], 0.0) if "debt_rate" in terms else (wacc - spread, spread)
    equity = (terms["equity_rate"], 0.0) if "equity_rate" in terms else (wacc, spread)
    return CapitalCosts(*debt, *equity)
