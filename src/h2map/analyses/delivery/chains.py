"""The cheapest chain from each region to each market, as the rows of two tables."""

import math
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import geopandas as gpd
import pandas as pd

from h2map.analyses.delivery import fossil, steps
from h2map.analyses.delivery.chain_table import ChainTable, read_chain_table
from h2map.analyses.delivery.places import read_markets
from h2map.analyses.delivery.pricing import Pricing
from h2map.analyses.delivery.routes import Route, carrier_routes, pipeline_routes
from h2map.analyses.delivery.settings import DeliveryConfig, DeliverySettings
from h2map.analyses.delivery.steps import PARTS, Chain, Step
from h2map.economics.cost_table import read_costs
from h2map.economics.costs import Costs
from h2map.economics.wacc import read_wacc
from h2map.parts.part import GAS
from h2map.results.columns import is_generator
from h2map.results.store import Results
from h2map.tables.stored import StoredTable

DELIVERED, OWN_JETTY, NO_CHAIN, NO_PLANT = "delivered", "own jetty", "no chain", "no plant"
ASK_FOR_A_CARRIER = "To go by ship, set `product` to ammonia, methanol or liquid-hydrogen."
_JETTY = "No listed port lies on this land, so the chain pays for a jetty on the nearest coast."

_KEYS = ["region", "market", "product", "delivered_as"]
DELIVERY_COLUMNS = [
    *_KEYS,
    *("port", "land_km", "sea_km"),
    *("delivered_usd_per_t", "delivered_usd_per_kg_h2", "delivered_usd_per_mwh"),
    *(f"{part}_usd_per_t" for part in PARTS),
    *("loss_share", "status", "reason"),
]
GAP_COLUMNS = [
    *_KEYS,
    *("place", "green_usd_per_t", "grey_usd_per_t", "gap_usd_per_t", "closing_co2_usd_per_t"),
    *("gas_usd_per_mmbtu", "co2_usd_per_t", "eu_limit", "japan_limit", "korea_limit"),
    *("g_co2_per_mj", "plant_kg_co2_per_kg_h2", "without_ships_kg_co2_per_kg_h2", "kg_co2_per_t"),
    *(f"{part}_kg_co2_per_t" for part in PARTS if part not in fossil.WITHOUT_EMISSIONS),
    *("status", "reason"),
]


@dataclass(frozen=True)
class Deliveries(StoredTable):
    """A row for each region at its gate, and one for each chain, with its lines for a map."""

    #: By market, the name, longitude and latitude of its port.
    markets: dict[str, tuple[str, float, float]]
    warnings: list[str]

    @property
    def chains(self) -> pd.DataFrame:
        """The rows that end in a market."""
        return self.table[self.table["place"] == "market"]


def deliver(results: Results, regions: gpd.GeoDataFrame, config: DeliveryConfig) -> Deliveries:
    """Each region's plant at its gate, and its cheapest chain to each market for each good."""
    settings, product = config.delivery, results.product
    cost_table = read_costs(config.costs, config.layout)
    wacc, costs_in = read_wacc(config.wacc, cost_table.parts), cache(cost_table.for_country)
    pricing = Pricing(product, read_chain_table(settings, product), wacc)
    markets = read_markets(settings)
    find_routes = pipeline_routes if product == GAS else carrier_routes
    routes = find_routes(regions, markets, settings)
    rates = {market.country: pricing.market_wacc(market.country) for market in markets}
    rows = []
    for plant in results.table.to_dict("records"):
        label = {"region": plant["region"], "name": plant["name"], "product": _spelt(product)}
        places = [("", product), *((market, good) for market in rates for good in pricing.goods)]
        for market, good in places:
            row = {"market": market, "delivered_as": _spelt(good)}
            row["place"] = "market" if market else "gate"
            found = routes.get((plant["region"], market), [])
            if plant["status"] != "optimal":
                row |= {"status": NO_PLANT, "reason": plant["reason"]}
            elif market and not found:
                row |= {"status": NO_CHAIN, "reason": _why_no_chain(product, settings)}
            else:
                costs = costs_in(plant["country"])
                gate = _gate(plant, results, pricing.table, settings, costs)
                row |= _cheapest(pricing, plant, gate, costs, market, rates, good, found)
            rows.append(label | row)
    columns = dict.fromkeys([*DELIVERY_COLUMNS, *GAP_COLUMNS, "name", "land_line", "sea_line"])
    table = pd.DataFrame(rows, columns=list(columns))
    ports = {market.country: (market.name, *market.position) for market in markets}
    return Deliveries(table, ports, _warnings(table))


def _spelt(good: str) -> str:
    return good.replace("_", "-")


def _gate(
    plant: dict[Any, Any],
    results: Results,
    table: ChainTable,
    settings: DeliverySettings,
    costs: Costs,
) -> Step:
    """A tonne at the plant. Its emissions are unknown if those of any of its inputs are."""
    product = results.product
    kg_co2 = plant["kg_co2_per_kg"] * 1000 * costs.hydrogen_per_product
    other = table.get(product, "other_emissions", plant["country"])
    if product != GAS or not math.isnan(other):
        kg_co2 += other
    clean = ("pv", "wind", *settings.emission_free)
    for part in results.parts:
        if is_generator(part) and part.name not in clean and plant[part.size_column] > 1e-6:
            kg_co2 = math.nan
    return Step("production", plant["cost_usd_per_t"], kg_co2)


def _cheapest(
    pricing: Pricing,
    plant: dict[Any, Any],
    gate: Step,
    costs: Costs,
    market: str,
    rates: dict[str, float],
    good: str,
    routes: list[Route],
) -> dict[str, Any]:
    """The figures of the cheapest route, or those at the gate if there is no market."""
    # A liquefier takes more than a tonne of hydrogen for a tonne, but the liquid holds only one.
    held = min(costs.hydrogen_per_product, 1.0)
    row: dict[str, Any] = {"status": DELIVERED if market else "at gate", "reason": ""}
    chain: Chain = steps.follow(gate, [])
    if market:
        wacc = (plant["wacc_electrolyser"], rates[market])
        carriage = partial(pricing.carriage, country=plant["country"], market=market, wacc=wacc)
        last, lossless = [], 1.0
        if good != pricing.product:
            last, lossless = [pricing.reconversion(market, wacc[1], costs)], 1 / held
        chains = [steps.follow(gate, carriage(r, costs=costs) + last, lossless) for r in routes]
        chain, route = min(zip(chains, routes, strict=True), key=lambda x: x[0].total_usd_per_t)
        row |= {"land_km": route.land_km, "sea_km": route.sea_km}
        row |= {name: getattr(route, name).ravel() for name in ("land_line", "sea_line")}
        row["port"] = route.port.name if route.port else ""
        if route.port and route.port.is_jetty:
            row |= {"status": OWN_JETTY, "reason": _JETTY}
    usd, mwh_per_t = chain.total_usd_per_t, costs[good, "heating_value"]
    t_h2_per_t = 1.0 if good == GAS else held
    row |= {
        "green_usd_per_t": usd,
        "delivered_usd_per_t": usd,
        "delivered_usd_per_kg_h2": usd / 1000 / t_h2_per_t,
        "delivered_usd_per_mwh": usd / mwh_per_t if mwh_per_t else math.nan,
        **{f"{part}_usd_per_t": value for part, value in chain.usd_per_t.items()},
        "loss_share": chain.loss_share,
        **fossil.emissions(chain, good, mwh_per_t, t_h2_per_t, gate.kg_co2_per_t / 1000 / held),
    }
    where = market or plant["country"]
    return row | fossil.gap(pricing.table, good, where, usd, row["kg_co2_per_t"])


def _why_no_chain(product: str, settings: DeliverySettings) -> str:
    if product == GAS:
        reach = f"{settings.max_pipeline_km:,.0f} km (`delivery.max_pipeline_km`)"
        return (
            f"The market is farther away than the longest allowed pipeline, {reach}. "
            f"{ASK_FOR_A_CARRIER}"
        )
    return (
        f"No port with a sea route to the market lies within {settings.max_land_km:,.0f} km over "
        "land. Check `delivery.ports`, `delivery.max_land_km` and the market's position."
    )


def _warnings(table: pd.DataFrame) -> list[str]:
    """One sentence for the regions that build a jetty, and one for those without a chain."""
    found = []
    for status, what in ((NO_CHAIN, "no chain"), (OWN_JETTY, "a jetty of their own")):
        rows = table[table["status"] == status]
        if len(rows):
            counts = rows.groupby("market", sort=False)["region"].nunique()
            listed = ", ".join(f"{count} to {market}" for market, count in counts.items())
            found.append(f"Regions with {what}: {listed}. {rows['reason'].iloc[0]}")
    return found
