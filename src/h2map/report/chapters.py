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
}
