import logging

from h2map.analysis.cell_plants import read_cells
from h2map.finance.power import PowerPlants
from h2map.profiles.cells import CellStore
from h2map.results.store import Results
from h2map.tables.stored import read_notes, write_parquet
from h2map.workflow.job import job

with job(snakemake) as config:
    given, made = snakemake.input, snakemake.output
    results, (sites, _) = Results.read(given.plants), read_cells(given.sites)
    plants = PowerPlants.build(sites, results.table, CellStore(given.cells), config)
    notes = plants.notes | {"Land": read_notes(given.summary)["land"]}
    logging.getLogger("h2map").info("Tariffs: %s.", notes["Tariffs"])
    tariffs = notes["Tariffs"].partition(", h2map's")[0]  # short enough for every row
    for name, table in plants.tables(snakemake.threads).items():
        results.publish(table.assign(tariffs=tariffs), made[name])
        if stored := made.get(f"stored_{name}"):
            write_parquet(table, stored, notes)
