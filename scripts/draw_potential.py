from h2map.analysis.cell_plants import read_cells
from h2map.figures.basemap import Basemap
from h2map.figures.site_maps import site_lcoe_map
from h2map.figures.supply import hydrogen_curves, power_curves
from h2map.potential.basis import Basis
from h2map.profiles.cells import TECHNOLOGIES
from h2map.results.store import Results
from h2map.tables.stored import read_notes
from h2map.workflow.job import job

with job(snakemake) as config:
    given, made, maps = snakemake.input, snakemake.output, config.maps
    results, basemap = Results.read(given.plants), Basemap.read(given.outlines)
    basis = Basis(**read_notes(given.summary))
    sites, grid = read_cells(given.sites)
    for technology in TECHNOLOGIES:
        curves = power_curves(results, sites, technology, basis, maps)
        curves.save(made[f"supply_{technology}"], maps.dpi)
        costs = site_lcoe_map(results, sites, technology, basis, grid, basemap, maps)
        costs.save(made[f"lcoe_{technology}"], maps.dpi)
    supply, _ = read_cells(given.hydrogen)
    hydrogen_curves(results, supply, basis, maps).save(made.hydrogen, maps.dpi)
