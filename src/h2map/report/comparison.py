"""The rows of `comparison.csv`: every scenario's regions beside those of `base`."""

from collections.abc import Mapping

import pandas as pd

from h2map.config.load import BASE
from h2map.results.store import Results

_COLUMNS = ["region", "name", "country", "status", "reason", "lcoh_usd_per_kg"]


def compare(scenarios: Mapping[str, Results]) -> pd.DataFrame:
    """A row for each scenario and region. A change is empty unless both have a plant."""
    base = scenarios[BASE].table.set_index("region")["lcoh_usd_per_kg"]
    parts = (part for results in scenarios.values() for part in results.parts if part.size)
    sizes = list(dict.fromkeys(part.size_column for part in parts))
    tables = []
    for name, results in scenarios.items():
        table = results.table[_COLUMNS].copy()
        table.insert(0, "scenario", name)
        before = table["region"].map(base)
        change = (table["lcoh_usd_per_kg"] - before).round(8) + 0.0
        table["base_lcoh_usd_per_kg"] = before
        table["lcoh_change_usd_per_kg"], table["lcoh_change_share"] = change, change / before
        table = table.join(results.table.reindex(columns=["lcoe_usd_per_mwh", *sizes]))
        # A change rests on the weather of both sides.
        mixed = scenarios[BASE].synthetic and not results.synthetic
        against = f", against {scenarios[BASE].weather}" if mixed else ""
        tables.append(table.assign(weather=results.weather + against))
    return pd.concat(tables, ignore_index=True)
