from pathlib import Path

from h2map.figures.costs import country_chart, ranking_chart
from h2map.figures.operation import dispatch_chart, storage_chart
from h2map.results.networks import load_network
from h2map.results.store import Results
from h2map.workflow.job import job

with job(snakemake) as config:
    results, network = Results.read(snakemake.input.plants), load_network(snakemake.input.network)
    pages = {
        "countries": country_chart(results, config.maps),
        "ranking": ranking_chart(results, config.maps),
        "storage": storage_chart(network, results, config.maps),
        "dispatch": dispatch_chart(network, results, config.maps),
    }
    for path in snakemake.output:
        pages[Path(path).stem].save(path, config.maps.dpi)
