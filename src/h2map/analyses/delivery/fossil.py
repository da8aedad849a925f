"""The gap to the same product made from gas, and emissions against three legal limits."""

import math

from h2map.analyses.delivery.chain_table import ChainTable
from h2map.analyses.delivery.steps import Chain
from h2map.parts.part import GAS

#: EU Regulation 2023/1185: 70% below 94 g/MJ, up to the user.
EU_G_PER_MJ = 28.2
#: Japan's Hydrogen Society Promotion Act: up to the gate, but a synthetic fuel up to its use.
JAPAN_KG_PER_KG_H2, JAPAN_KG_PER_KG_AMMONIA, JAPAN_FUEL_G_PER_MJ = 3.4, 0.87, 39.9
#: Korea's lowest grade of clean hydrogen, which leaves out ships.
KOREA_KG_PER_KG_H2 = 4.0

_HYDROGEN = (GAS, "liquid_hydrogen")
#: These parts of the cost have no emissions of their own.
WITHOUT_EMISSIONS = ("ship", "losses")


def gap(
    table: ChainTable, good: str, country: str, usd_per_t: float, kg_co2_per_t: float
) -> dict[str, float]:
    """How much more a green product costs than the same product made from gas ("grey").

        grey cost = gas use × gas price + fixed cost + emissions × CO₂ price
        closing CO₂ price = (green cost − grey cost without CO₂) / (grey − green emissions)

    The closing price is 0 if there is no gap, and NaN if the green product saves no CO₂.

    Parameters
    ----------
    table : ChainTable
        Gives gas use [MMBtu/t], emissions and prices. Its default prices are only examples.
    good, country : str
        The delivered product, and the ISO3 code of the market.
    usd_per_t, kg_co2_per_t : float
        The delivered cost [USD/t] and emissions [kg CO₂/t] of the green product.

    Returns
    -------
    dict
        Figures whose names give their units. It is empty if the product has no grey counterpart.
    """
    twin = f"grey_{GAS if good in _HYDROGEN else good}"
    if not table.has(twin):
        return {}
    grey, prices = table.numbers(twin, country), table.numbers("country", country)
    untaxed = grey["gas_use"] * prices["gas_price"] + grey["fixed_cost"]
    grey_usd = untaxed + grey["emissions"] / 1000 * prices["co2_price"]
    saved_t = (grey["emissions"] - kg_co2_per_t) / 1000
    closing = max(usd_per_t - untaxed, 0) / saved_t if saved_t > 0 else math.nan
    return {
        "gas_usd_per_mmbtu": prices["gas_price"],
        "co2_usd_per_t": prices["co2_price"],
        "grey_usd_per_t": grey_usd,
        "gap_usd_per_t": usd_per_t - grey_usd,
        "closing_co2_usd_per_t": closing,
    }


def emissions(
    chain: Chain, good: str, mwh_per_t: float, t_h2_per_t: float, plant_kg_per_kg_h2: float
) -> dict[str, float | str]:
    """The CO₂ of a delivered good within each scheme's boundary, and each scheme's verdict.

    The limits are those of EU Regulation 2023/1185, Japan's Hydrogen Society Promotion Act, and
    Korea's lowest grade of clean hydrogen.

    Parameters
    ----------
    chain : Chain
        With the emissions of each part. [kg CO₂/t delivered]
    good : str
        What is delivered, such as "ammonia".
    mwh_per_t : float
        Its heating value, or 0 if it is not a fuel. [MWh/t]
    t_h2_per_t : float
        The hydrogen in a tonne of it. [t/t]
    plant_kg_per_kg_h2 : float
        The emissions of the plant. [kg CO₂/kg of hydrogen]
    """
    by_part = chain.kg_co2_per_t
    total = sum(by_part.values())
    g_per_mj = total / mwh_per_t / 3.6 if mwh_per_t else math.nan
    no_ships = (total - by_part["ship_fuel"]) / 1000 / t_h2_per_t if t_h2_per_t else math.nan
    if good in _HYDROGEN:
        japan = _verdict(plant_kg_per_kg_h2, JAPAN_KG_PER_KG_H2)
    elif good == "ammonia":
        at_gate = by_part["production"] / chain.t_made_per_t / 1000
        japan = _verdict(at_gate, JAPAN_KG_PER_KG_AMMONIA)
    elif good == "methanol":
        japan = _verdict(g_per_mj, JAPAN_FUEL_G_PER_MJ)
    else:
        japan = "no limit"
    return {
        "kg_co2_per_t": total,
        **{
            f"{part}_kg_co2_per_t": kg
            for part, kg in by_part.items()
            if part not in WITHOUT_EMISSIONS
        },
        "g_co2_per_mj": g_per_mj,
        "eu_limit": _verdict(g_per_mj, EU_G_PER_MJ) if mwh_per_t else "no limit",
        "plant_kg_co2_per_kg_h2": plant_kg_per_kg_h2,
        "japan_limit": japan,
        "without_ships_kg_co2_per_kg_h2": no_ships,
        "korea_limit": _verdict(no_ships, KOREA_KG_PER_KG_H2),
    }


def _verdict(value: float, limit: float) -> str:
    """A plant that the solver holds at a limit is within it."""
    if math.isnan(value):
        return "unknown"
    return "within" if value <= limit * (1 + 1e-6) else "above"
