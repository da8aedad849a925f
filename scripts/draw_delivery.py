from h2map.analyses.delivery.breakdown import breakdown
from h2map.analyses.delivery.chains import Deliveries
from h2map.analyses.delivery.maps import gap_maps, route_maps
from h2map.analyses.delivery.summaries import cheapest
from h2map.figures.basemap import Basemap
from h2map.results.store import Results
from h2map.workflow.job import job

with job(snakemake) as config:
    given, made, maps = snakemake.input, snakemake.output, config.maps
    results, basemap = Results.read(given.plants), Basemap.read(given.outlines)
    deliveries = Deliveries.read(given.deliveries)
    route_maps(results, deliveries, basemap, maps).save(made.routes, maps.dpi)
    gap_maps(results, deliveries, basemap, maps).save(made.gap, maps.dpi)
    breakdown(results, cheapest(deliveries), maps).save(made.breakdown, maps.dpi)
