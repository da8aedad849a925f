"""The optional targets that add a chapter to the report, and the files that each one makes."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Chapter:
    """Paths are within a scenario's results. Figures and tables are shown, with their titles."""

    title: str
    text: str
    figures: dict[str, str]
    tables: dict[str, str] = field(default_factory=dict)
    other_files: tuple[str, ...] = ()

    @property
    def files(self) -> tuple[str, ...]:
        """All that the target makes for a scenario."""
        return (*self.figures, *self.tables, *self.other_files)


CHAPTERS = {
    "sensitivity": Chapter(
        "Sensitivity",
        "Each input is moved down and up on its own, and every plant is sized again.",
        {"charts/sensitivity.png": "Change in the cost of hydrogen for each input"},
        other_files=("sensitivity.csv",),
    ),
    "uncertainty": Chapter(
        "Uncertainty",
        "Costs, rates and the weather year are drawn from ranges, and each draw is optimised.",
        {"maps/uncertainty.png": "Low, median and high cost of hydrogen"},
        other_files=("uncertainty.csv",),
    ),
    "cells": Chapter(
        "Weather cells",
        "A plant for each weather cell shows the good spots that a region's mean hides.",
        {"maps/cells.png": "Cost of hydrogen in each weather cell"},
        other_files=("cells.csv", "cells.tif"),
    ),
    "potential": Chapter(
        "Potential and supply curves",
        "How much the available land can give, and at what cost. PV and wind may claim the same "
        "land, so their potentials must not be added. The hydrogen curves count no land twice.",
        {
            "potential/land.png": "Available land",
            "potential/hydrogen_supply.png": "Supply curves of hydrogen",
            "potential/supply_pv.png": "Supply curves of solar PV",
            "potential/supply_wind.png": "Supply curves of onshore wind",
            "potential/lcoe_pv.png": "Cost of electricity from solar PV",
            "potential/lcoe_wind.png": "Cost of electricity from onshore wind",
        },
        {
            "potential/summary.csv": "Potential and cost of electricity by country",
            "potential/land.csv": "The land that each layer removes",
        },
        ("potential/sites.csv", "potential/bands.csv", "potential/hydrogen_supply.csv"),
    ),
    "finance": Chapter(
        "Finance of power plants",
        "A site is economic if its NPV at the WACC is not negative. It is bankable if, with debt "
        "and tax, it meets each of a lender's thresholds in 90% of the draws. The tariff decides "
        "much of this, and is only an assumption unless you gave one: each figure says which it "
        "used. PV and wind may claim the same land and the same demand, so their potentials must "
        "not be added.",
        {
            "finance/bankable.png": "Bankable sites",
            "finance/policies.png": "Bankable potential under each policy",
            "finance/sensitivity.png": "Change in the NPV for each input",
            "finance/risk.png": "Profit against risk",
        },
        {
            "finance/potential.csv": "Economic and bankable potential, a year",
            "finance/thresholds.csv": "Sites that miss each threshold",
            "finance/policies.csv": "Bankable potential under each policy, a year",
        },
        ("finance/sites.csv", "finance/risk.csv", "finance/sensitivity.csv"),
    ),
    "offtake": Chapter(
        "Bankable price of hydrogen",
        "The LCOH pays for a plant on expected costs, before tax. The bankable price also pays the "
        "tax, and meets each test of lenders and owners in nine draws out of ten. By default, the "
        "terms of debt and tax are Indonesian ones, after Langer et al. (2023), in every country.",
        {
            "finance/hydrogen.png": "Cost and bankable price of hydrogen",
            "finance/hydrogen_support.png": "Support that closes the gap to the target price",
        },
        other_files=("finance/hydrogen.csv",),
    ),
}
