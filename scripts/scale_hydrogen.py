from h2map.analysis.cell_plants import read_cells, write_cells
from h2map.potential.hydrogen import hydrogen_supply
from h2map.results.store import Results
from h2map.tables.stored import read_parquet
from h2map.workflow.job import job

with job(snakemake) as config:
    given, made = snakemake.input, snakemake.output
    plants, grid = read_cells(given.pieces)
    available, _ = read_parquet(given.available)
    densities = config.pv.density_mw_per_km2, config.wind.density_mw_per_km2
    supply = hydrogen_supply(plants, available, *densities)
    write_cells(supply, grid, made.stored)
    Results.read(given.plants).publish(supply, made.table)
