"""Short tables from the chains: the cheapest, the counts within limits, and the best carrier."""

from collections.abc import Mapping

import pandas as pd

from h2map.analyses.delivery.chains import Deliveries
from h2map.parts.part import GAS

#: What the market wants, and the column that carriers are compared by.
USES = {"hydrogen": "delivered_usd_per_kg_h2", "fuel": "delivered_usd_per_mwh"}
CHEAPEST_COLUMNS = [
    *("market", "delivered_as", "name", "port", "land_km", "sea_km"),
    *("delivered_usd_per_t", "gap_usd_per_t", "status"),
]
_SCHEMES = {"eu_limit": "EU", "japan_limit": "Japan", "korea_limit": "Korea"}


def cheapest(deliveries: Deliveries, count: int = 3) -> pd.DataFrame:
    """The cheapest chains for each market and good."""
    priced = deliveries.chains.dropna(subset="delivered_usd_per_t")
    order = priced["market"].map(list(deliveries.markets).index)
    ranked = priced.assign(order=order, is_reconverted=priced["product"] != priced["delivered_as"])
    ranked = ranked.sort_values(["is_reconverted", "order", "delivered_usd_per_t"], kind="stable")
    return ranked.groupby(["market", "delivered_as"], sort=False).head(count)


def limits(deliveries: Deliveries) -> pd.DataFrame:
    """For the gate and each market, how many regions get each verdict of each scheme."""
    judged = deliveries.table.dropna(subset="green_usd_per_t")
    rows = []
    for (market, good), group in judged.groupby(["market", "delivered_as"], sort=False):
        row = {"place": market or "At the gate", "delivered_as": good}
        for column, scheme in _SCHEMES.items():
            counts = group[column].value_counts()
            row[f"limit of {scheme}"] = ", ".join(f"{n} {word}" for word, n in counts.items())
        rows.append(row)
    return pd.DataFrame(rows, columns=None if rows else ["place", "delivered_as"])


def carriers(scenarios: Mapping[str, Deliveries]) -> pd.DataFrame:
    """For each region, market and use, the cheapest product and its lead over the next.

    Only the first scenario of each product takes part, so that a cheaper assumption in a later
    one does not pass for a better carrier.
    """
    first: dict[str, pd.DataFrame] = {}
    for name, each in scenarios.items():
        first.setdefault(each.table["product"].iloc[0], each.chains.assign(scenario=name))
    chains = pd.concat(first.values(), ignore_index=True)
    keys = ["region", "market"]
    shown = ["product", "scenario", "delivered_as", "port", *USES.values()]
    tables = []
    for use, column in USES.items():
        offers = chains[chains["delivered_as"] == GAS] if use == GAS else chains
        offers = offers.dropna(subset=column).sort_values(column, kind="stable")
        offers = offers.drop_duplicates([*keys, "product"]).set_index(keys)
        rank = offers.groupby(keys).cumcount()
        best, second = offers[rank == 0], offers[rank == 1]
        table = chains[keys].drop_duplicates().assign(use=use).join(best[shown], on=keys)
        behind = second[column] / best[column].reindex(second.index) - 1
        runner_up = pd.DataFrame({"next_product": second["product"], "next_extra_share": behind})
        tables.append(table.join(runner_up, on=keys))
    return pd.concat(tables, ignore_index=True)
