"""The workbook of one region's hydrogen plant: the central case at its bankable price."""

from pathlib import Path

import pandas as pd

from h2map.analyses.finance.audit import write_audit
from h2map.analyses.finance.hydrogen_plant import HydrogenPlant, central
from h2map.analyses.finance.price_settings import BankablePriceSettings
from h2map.economics.cost_table import CostTable
from h2map.errors import InputError
from h2map.results.store import Results


def write_plant_audit(
    results: Results,
    table: pd.DataFrame,
    region: str,
    costs: CostTable,
    settings: BankablePriceSettings,
    path: str | Path,
) -> None:
    """Write the cash flow of `region`, given by its id or name, at its price in `table`."""
    row = results.row(region).to_dict()
    priced = table.set_index("region").loc[row["region"]].to_dict()
    if priced["status"] != "optimal":
        raise InputError(f"{region} has no bankable price. {priced['reason']}")
    plant = HydrogenPlant.of(row, costs.for_country(row["country"]))
    price = priced["bankable_price_usd_per_kg"]
    investments = (f"{name} {part.investment:,.0f}" for name, part in plant.parts.items())
    notes = {
        "Region": f"{row['name']} ({row['region']}), {row['country']}",
        "Case": "Every uncertain input is at its median. The price is set by the P90 of "
        f"{settings.draws:,} draws, so this case does better than the thresholds ask.",
        "Price": f"{price:.4f} USD/kg, set by the threshold of {priced['binding_threshold']}. "
        f"The LCOH is {row['lcoh_usd_per_kg']:.4f} USD/kg.",
        "Thresholds": f"An NPV of at least 0, a DSCR of at least {settings.dscr:g}, and debt "
        f"repaid within {settings.max_tenor} years. The equity's discount rate includes a risk "
        f"premium of {settings.risk_premium:.2%}.",
        "Investment at the table's costs": f"In USD: {'; '.join(investments)}.",
        "Cost of capital": f"{results.wacc}. Weighted by investment: {plant.wacc:.2%}, real.",
        "Costs": results.costs,
        "Demand": results.demand,
        "Weather": results.weather,
    }
    project = plant.project(settings, central(settings, costs.parts), price)
    title = f"Cash flow of the hydrogen plant: {row['name']}"
    write_audit(project, 0, title, notes, results.synthetic, path, "USD", "kg")
