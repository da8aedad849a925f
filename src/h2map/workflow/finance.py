"""The jobs that finance a scenario's power plants: all of them, or one in full."""

import logging

from h2map.analysis.cell_plants import read_cells
from h2map.config.schema import Config
from h2map.finance.audit import write_audit
from h2map.finance.power import PowerPlants
from h2map.profiles.cells import CellStore
from h2map.results.store import Results
from h2map.tables.stored import read_notes, write_parquet
from h2map.workflow.job import RuleFiles

logger = logging.getLogger(__name__)


def write_tables(config: Config, given: RuleFiles, made: RuleFiles, workers: int) -> None:
    """Publish every table of the power plants, and store those that figures are drawn from."""
    results, plants = _read(config, given)
    notes = plants.notes | {"Land": read_notes(given.summary)["land"]}
    logger.info("Tariffs: %s.", notes["Tariffs"])
    tariffs = notes["Tariffs"].partition(", h2map's")[0]  # short enough for every row
    for name, table in plants.tables(workers).items():
        results.publish(table.assign(tariffs=tariffs), made[name])
        if stored := made.get(f"stored_{name}"):
            write_parquet(table, stored, notes)


def write_cashflow(config: Config, given: RuleFiles, wanted: str, path: str) -> None:
    """Write the workbook of the site with the id or file name `wanted`."""
    results, plants = _read(config, given)
    site, project = plants.central_project(wanted)
    notes = {
        "Site": site["site"],
        "Case": "One MW, with the mean of each range",
        **{key: plants.notes[key] for key in ("Tariffs", "Ranges", "P90 output")},
        "Weather": results.weather,
        "WACC": results.wacc,
        "Costs": results.costs,
    }
    title = f"Cash flow of a power plant in {site['name']}"
    write_audit(project, 0, title, notes, results.synthetic, path, "USD", "MWh")


def _read(config: Config, given: RuleFiles) -> tuple[Results, PowerPlants]:
    results, (sites, _) = Results.read(given.plants), read_cells(given.sites)
    return results, PowerPlants.build(sites, results.table, CellStore(given.cells), config)
