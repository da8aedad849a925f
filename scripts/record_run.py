from h2map.analyses.registry import ANALYSES, FullConfig
from h2map.results.store import Results
from h2map.workflow.job import job
from h2map.workflow.record import write_record

with job(snakemake, FullConfig) as config:
    results = Results.read(snakemake.input.plants)
    write_record(
        config,
        results,
        snakemake.input.regions,
        snakemake.output[0],
        ANALYSES,
        snakemake.params.out_of_date,
    )
