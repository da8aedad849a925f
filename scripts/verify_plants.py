from h2map.results.assumptions import Assumptions
from h2map.results.store import Results
from h2map.results.verify import compare_with_lp, report_agreement
from h2map.workflow.job import job

with job(snakemake) as config:
    assumptions, results = Assumptions.read(config), Results.read(snakemake.input.plants)
    profiles, threads = snakemake.input.profiles, snakemake.threads
    comparison = compare_with_lp(assumptions, profiles, results, config.verify, threads)
    report_agreement(comparison)
    results.publish(comparison, snakemake.output[0])
