from h2map.analysis.cell_plants import region_pieces, size_pieces, write_cells
from h2map.profiles.cells import CellStore
from h2map.results.assumptions import Assumptions
from h2map.tables.stored import read_parquet
from h2map.workflow.job import job

with job(snakemake) as config:
    given = snakemake.input
    regions, _ = read_parquet(given.regions, ["region", "name", "country"])
    available, _ = read_parquet(given.available)
    assumptions, store = Assumptions.read(config), CellStore(given.cells)
    countries = dict(zip(regions["region"], regions["country"], strict=True))
    assumptions.require(countries.values(), countries)
    plants = size_pieces(assumptions, store, region_pieces(available, regions), snakemake.threads)
    write_cells(plants, store.grid, snakemake.output[0])
