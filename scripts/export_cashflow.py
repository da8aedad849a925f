from h2map.analysis.cell_plants import read_cells
from h2map.finance.audit import write_audit
from h2map.finance.power import PowerPlants
from h2map.profiles.cells import CellStore
from h2map.results.store import Results
from h2map.workflow.job import job

with job(snakemake) as config:
    given = snakemake.input
    results, (sites, _) = Results.read(given.plants), read_cells(given.sites)
    plants = PowerPlants.build(sites, results.table, CellStore(given.cells), config)
    site, project = plants.central_project(snakemake.wildcards.site)
    notes = {
        "Site": site["site"],
        "Case": "One MW, with the mean of each range",
        **{key: plants.notes[key] for key in ("Tariffs", "Ranges", "P90 output")},
        "Weather": results.weather,
        "WACC": results.wacc,
        "Costs": results.costs,
    }
    title = f"Cash flow of a power plant in {site['name']}"
    write_audit(project, 0, title, notes, results.synthetic, snakemake.output[0], "USD", "MWh")
