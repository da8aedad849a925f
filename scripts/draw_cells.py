from h2map.analyses.cells.cell_map import cell_lcoh_map
from h2map.analyses.cells.cell_plants import read_cells
from h2map.figures.basemap import Basemap
from h2map.results.store import Results
from h2map.workflow.job import job

with job(snakemake) as config:
    results, basemap = Results.read(snakemake.input.plants), Basemap.read(snakemake.input.outlines)
    cells, grid = read_cells(snakemake.input.cells)
    page = cell_lcoh_map(results, cells, grid, basemap, config.maps)
    page.save(snakemake.output[0], config.maps.dpi)
