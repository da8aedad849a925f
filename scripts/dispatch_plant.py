from h2map.profiles.store import ProfileStore
from h2map.results.assumptions import Assumptions
from h2map.results.store import Results
from h2map.workflow.job import job
from h2map.workflow.startup import import_pypsa

import_pypsa()

with job(snakemake) as config:
    from h2map.results.networks import prove_site, save_network

    results = Results.read(snakemake.input.plants)
    row = results.row(snakemake.wildcards.get("region"))
    site = ProfileStore(snakemake.input.profiles)[row["region"]]
    network = prove_site(Assumptions.read(config), site, row, results.weather)
    save_network(network, snakemake.output[0])
