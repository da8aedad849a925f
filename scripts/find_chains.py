import logging

from h2map.analyses.delivery import summaries
from h2map.analyses.delivery.chains import DELIVERY_COLUMNS, GAP_COLUMNS, deliver
from h2map.analyses.delivery.settings import DeliveryConfig
from h2map.regions.store import read_regions
from h2map.results.store import Results
from h2map.workflow.job import job

with job(snakemake, DeliveryConfig) as config:
    results, made = Results.read(snakemake.input.plants), snakemake.output
    deliveries = deliver(results, read_regions(snakemake.input.outlines)[0], config)
    deliveries.write(made.stored)
    results.publish(deliveries.chains[DELIVERY_COLUMNS], made.delivery)
    results.publish(deliveries.table[GAP_COLUMNS], made.gap)
    results.publish(summaries.cheapest(deliveries)[summaries.CHEAPEST_COLUMNS], made.cheapest)
    results.publish(summaries.limits(deliveries), made.limits)
    for warning in deliveries.warnings:
        logging.getLogger("h2map").warning("Warning: %s", warning)
