from h2map.analyses.delivery.chains import Deliveries
from h2map.analyses.delivery.maps import carrier_maps
from h2map.analyses.delivery.summaries import carriers
from h2map.figures.basemap import Basemap
from h2map.results.store import Results
from h2map.workflow.job import job

with job(snakemake) as config:
    given, made, names = snakemake.input, snakemake.output, snakemake.params.scenarios
    results = dict(zip(names, map(Results.read, given.plants), strict=True))
    table = carriers(dict(zip(names, map(Deliveries.read, given.deliveries), strict=True)))
    # If any scenario is synthetic, the table says so.
    max(results.values(), key=lambda each: each.synthetic).publish(table, made.table)
    page = carrier_maps(results, table, Basemap.read(given.outlines), config.maps)
    page.save(made.maps, config.maps.dpi)
