from h2map.results.store import Results
from h2map.workflow.job import job
from h2map.workflow.record import write_record

with job(snakemake) as config:
    write_record(config, Results.read(snakemake.input[0]), snakemake.output[0])
