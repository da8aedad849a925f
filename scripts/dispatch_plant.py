from h2map.profiles.store import ProfileStore
from h2map.results.assumptions import Assumptions
from h2map.results.networks import dispatch_region, save_network
from h2map.results.store import Results
from h2map.workflow.job import job

with job(snakemake) as config:
    row = Results.read(snakemake.input.plants).row(snakemake.wildcards.get("region"))
    network = dispatch_region(Assumptions.read(config), ProfileStore(snakemake.input.profiles), row)
    save_network(network, snakemake.output[0])
