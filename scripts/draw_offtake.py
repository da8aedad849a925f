from h2map.config.offtake import OfftakeSettings
from h2map.figures.basemap import Basemap
from h2map.figures.offtake import price_map, support_map
from h2map.results.store import Results
from h2map.tables.stored import read_parquet
from h2map.workflow.job import job

with job(snakemake) as config:
    results, basemap = Results.read(snakemake.input.plants), Basemap.read(snakemake.input.outlines)
    table, notes = read_parquet(snakemake.input.table)
    terms = OfftakeSettings.model_validate(notes["settings"])
    for name, draw in (("price", price_map), ("support", support_map)):
        page = draw(results, table, basemap, terms, config.maps)
        page.save(snakemake.output[name], config.maps.dpi)
