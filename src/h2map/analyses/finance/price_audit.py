"""The workbook of one region's hydrogen plant: the central case at its bankable price."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from h2map.analyses.finance.audit import write_audit
from h2map.analyses.finance.hydrogen_plant import HydrogenPlant, central, hydrogen_kg_per_unit
from h2map.analyses.finance.price_settings import BankablePriceSettings
from h2map.analyses.potential.financing import DEFAULT_FINANCING, Financing, describe_financing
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
    financing: Financing = DEFAULT_FINANCING,
) -> None:
    """Write the cash flow of `region`, given by its id or name, at its price in `table`."""
    row = results.row(region).to_dict()
    priced = table.set_index("region").loc[row["region"]].to_dict()
    if priced["status"] != "optimal":
        raise InputError(f"{region} has no bankable price. {priced['reason']}")
    made, own_costs = results.made, costs.for_country(row["country"])
    plant, kg_per_unit = HydrogenPlant.of(row, own_costs), hydrogen_kg_per_unit(own_costs)
    terms = settings.terms(financing, row["country"])
    price = priced[made.column("bankable_price")]
    investments = (f"{name} {part.investment:,.0f}" for name, part in plant.parts.items())
    notes = {
        "Region": f"{row['name']} ({row['region']}), {row['country']}",
        "Case": "Every uncertain input is at its median. The price is set by the P90 of "
        f"{settings.draws:,} draws, so this case does better than the owner asks.",
        "Price": f"{price:.4f} {made.unit} in the money of year 0. "
        f"The levelised cost is {row[made.cost_column]:.4f} {made.unit}, real.",
        "Financing": f"Terms: {describe_financing({terms})}. The owner borrows the share that "
        "gives the best NPV. The equity's discount rate includes any risk premium.",
        "Investment at the table's costs": f"In USD: {'; '.join(investments)}.",
        "Cost of capital": f"{results.wacc}. Weighted by investment: {plant.wacc:.2%}, real.",
        "Costs": results.costs,
        "Demand": results.demand,
        "Weather": results.weather,
    }
    project = plant.project(settings, central(settings, terms, costs.parts), price)
    project = replace(
        project,
        output=project.output / kg_per_unit,
        variable_cost=project.variable_cost * kg_per_unit,
    )
    title = f"Cash flow of the {made.words} plant: {row['name']}"
    write_audit(project, 0, title, notes, results.synthetic, path, "USD", made.mass)
