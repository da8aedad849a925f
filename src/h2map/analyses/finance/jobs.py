"""The jobs that finance a scenario's PV and wind projects: all of them, or one in full."""

import logging

from h2map.analyses.cells.cell_plants import read_cells
from h2map.analyses.finance.audit import write_audit
from h2map.analyses.finance.power import PowerProjects
from h2map.analyses.finance.settings import FinanceConfig
from h2map.profiles.cells import CellStore
from h2map.results.store import Results
from h2map.tables.stored import read_notes, write_parquet
from h2map.workflow.job import RuleFiles

logger = logging.getLogger(__name__)


def write_tables(config: FinanceConfig, given: RuleFiles, made: RuleFiles, workers: int) -> None:
    """Publish every table of the projects, and store those that figures are drawn from."""
    results, projects = _read(config, given)
    notes = projects.notes | {"Land": read_notes(given.summary)["land"]}
    logger.info("Tariffs: %s.", notes["Tariffs"])
    for name, table in projects.tables(workers).items():
        results.publish(table.assign(tariffs=notes["Tariffs"]), made[name])
        if stored := made.get(f"stored_{name}"):
            write_parquet(table, stored, notes)


def write_cashflow(config: FinanceConfig, given: RuleFiles, wanted: str, path: str) -> None:
    """Write the workbook of the plot with the id or file name `wanted`."""
    results, projects = _read(config, given)
    plot, project = projects.central_project(wanted)
    notes = {
        "Site": plot["site"],
        "Case": "One MW, with the median of each range",
        **{key: projects.notes[key] for key in ("Tariffs", "Money", "Ranges", "P90 output")},
        "Weather": results.weather,
        "WACC": results.wacc,
        "Costs": results.costs,
    }
    title = f"Cash flow of a power plant in {plot['name']}"
    write_audit(project, 0, title, notes, results.synthetic, path, "USD", "MWh")


def _read(config: FinanceConfig, given: RuleFiles) -> tuple[Results, PowerProjects]:
    results, (plots, _) = Results.read(given.plants), read_cells(given.plots)
    return results, PowerProjects.build(plots, results.table, CellStore(given.cells), config)
