"""The units that a cost table may use, and their exact factors to ours."""

import re
import unicodedata
from collections.abc import Mapping

_PER_POWER = {"usd/kw": 1, "usd/w": 1e3, "usd/mw": 1e-3, "kusd/mw": 1, "musd/mw": 1e3}
_PER_ENERGY = {f"{unit}h": factor for unit, factor in _PER_POWER.items()}
_PER_MASS = {"usd/t": 1, "usd/kg": 1e3}
_PER_FLOW = {"usd/kg/h": 1, "usd/t/h": 1e-3, "kusd/t/h": 1, "musd/t/h": 1e3}
_SHARE = {"fraction": 1, "pu": 1, "/unit": 1, "share": 1, "-": 1, "1": 1, "%": 0.01}


def _per(units: dict[str, float], period: str) -> dict[str, float]:
    return {f"{unit}/{period}": factor for unit, factor in units.items()}


_FACTORS: dict[str, dict[str, float]] = {
    "USD/kW": _PER_POWER,
    "USD/kWh": _PER_ENERGY,
    "USD/MWh": {"usd/mwh": 1, "usd/kwh": 1e3},
    "USD/kW/year": _per(_PER_POWER, "year"),
    "USD/kWh/year": _per(_PER_ENERGY, "year"),
    "USD/m3": {"usd/m3": 1, "usd/t": 1, "usd/l": 1e3, "usd/kg": 1e3},
    "USD/t": _PER_MASS,
    "USD/t/year": _per(_PER_MASS, "year"),
    "USD/(kg/h)": {f"{unit}our": factor for unit, factor in _PER_FLOW.items()},
    "USD/(kg/h)/year": _per(_PER_FLOW, "year"),
    "years": {"year": 1},
    "hours": {"hour": 1},
    "fraction": _SHARE,
    "fraction/hour": _per(_SHARE, "hour"),
    "fraction/year": _per(_SHARE, "year"),
    "fraction/1000 h": _per(_SHARE, "1000h"),
    "kWh/kg": {"kwh/kg": 1, "mwh/t": 1, "mj/kg": 1 / 3.6, "gj/t": 1 / 3.6},
    "kg/kg": {"kg/kg": 1, "l/kg": 1, "m3/t": 1, "m3/kg": 1e3},
}

_SIGNS = {"€": "EUR", "£": "GBP"}
#: A currency, perhaps in thousands or millions, before what it is paid for. kWh is none.
_CURRENCY = re.compile(r"\s*([kM]?)\s*([€£]|(?![kKMG]W)[A-Z]{3}|eur)(?=\s*(/|per\b))")
_SPELLINGS = (
    (r"us\$|\$", "usd"),
    (r"\bper\b", "/"),
    (r"percent", "%"),
    (r"\btonnes?\b", "t"),
    (r"[\s._()]", ""),
    (r"(?:^|(?<=[a-z%])[-/*·])(?:years?|yrs?|y|a)$", "/year"),
    (r"(?:^|/)(?:hours?|hrs?|h)$", "/hour"),
    (r"/1,?000(?:hours?|hrs?|h)$", "/1000h"),
    (r"^/(?=year|hour)", ""),
    (r"(?<=kg)h2\b", ""),
)


class NoRateError(ValueError):
    """A cost is in a currency for which the config has no exchange rate."""


def in_usd(given: str, usd_per: Mapping[str, float]) -> tuple[str, float]:
    """A unit with USD in the place of its currency, and the USD that one of that is worth."""
    match = _CURRENCY.match(given)
    if not match or match[2].upper() == "USD":
        return given, 1.0
    currency = _SIGNS.get(match[2], match[2].upper())
    if currency not in usd_per:
        raise NoRateError(
            f"Its costs are in {currency}. Say how many US dollars one {currency} is worth, as in "
            f"costs.usd_per: {{{currency}: 1.08}} or --set costs.usd_per.{currency}=1.08."
        )
    return f"{match[1]}USD{given[match.end() :]}", usd_per[currency]


def factor(given: str, ours: str, *, of_hydrogen: bool = False) -> float | None:
    """What turns a value in the unit `given` into `ours`, or None if nothing does so exactly.

    A power or energy may be marked as electric (kWe, kW_el, kWp), or as hydrogen (kW_H2) for a
    part that is sized in hydrogen. The other mark is refused: it is a different quantity.
    """
    unit = unicodedata.normalize("NFKC", given).lower()
    for pattern, plain in _SPELLINGS:
        unit = re.sub(pattern, plain, unit)
    mark = "h2" if of_hydrogen else "el|e|p"
    for spelling in (unit, re.sub(rf"(wh?)(?:{mark})\b", r"\1", unit)):
        if spelling in _FACTORS[ours]:
            return _FACTORS[ours][spelling]
    return None
