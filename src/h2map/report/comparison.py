"""The rows of `comparison.csv`: every scenario's regions beside those of `base`."""

from collections.abc import Mapping

import pandas as pd

from h2map.config.load import BASE
from h2map.results.store import Results

_COLUMNS = ["region", "name", "country", "status", "reason", "lcoh_usd_per_kg"]


def compare(scenarios: Mapping[str, Results]) -> pd.DataFrame:
    """A row for each scenario and region. A change is empty unless both have a plant.

    Changes per kg and per tonne are also empty between unlike products, which compare per MWh.
    """
    base = scenarios[BASE].table.set_index("region")["lcoh_usd_per_kg"]
    parts = (part for results in scenarios.values() for part in results.parts if part.size)
    sizes = list(dict.fromkeys(part.size_column for part in parts))
    tables = []
    for name, results in scenarios.items():
        table = results.table[_COLUMNS].copy()
        table.insert(0, "scenario", name)
        before = table["region"].map(base if results.product == scenarios[BASE].product else {})
        change = (table["lcoh_usd_per_kg"] - before).round(8) + 0.0
        table["base_lcoh_usd_per_kg"] = before
        table["lcoh_change_usd_per_kg"], table["lcoh_change_share"] = change, change / before
        table = table.join(results.table.reindex(columns=["lcoe_usd_per_mwh", *sizes]))
        if any(not other.made.is_gas for other in scenarios.values()):
            table = table.join(_product_costs(results, scenarios[BASE]))
        # A change rests on the weather of both sides.
        mixed = scenarios[BASE].synthetic and not results.synthetic
        against = f", against {scenarios[BASE].weather}" if mixed else ""
        tables.append(table.assign(weather=results.weather + against))
    return pd.concat(tables, ignore_index=True)


def _product_costs(results: Results, base: Results) -> pd.DataFrame:
    """The cost per tonne and per MWh of fuel, each with that of `base` and the change."""
    own, before = _costs(results), _costs(base).set_axis(base.table["region"])
    before = before.reindex(results.table["region"]).set_axis(own.index)
    if results.product != base.product:
        before["usd_per_t"] = float("nan")
    table = pd.DataFrame({"product": results.product.replace("_", "-")}, index=own.index)
    for unit in own:
        table[f"cost_{unit}"], table[f"base_cost_{unit}"] = own[unit], before[unit]
        table[f"cost_change_{unit}"] = (own[unit] - before[unit]).round(6) + 0.0
    return table


def _costs(results: Results) -> pd.DataFrame:
    columns = {"cost_usd_per_t": "usd_per_t", results.made.energy_cost_column: "usd_per_mwh"}
    return results.table.reindex(columns=list(columns)).rename(columns=columns)
