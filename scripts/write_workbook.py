from h2map.report.provenance import read_record
from h2map.report.workbook import write_study
from h2map.results.store import Results
from h2map.workflow.job import job

with job(snakemake):
    names, given = snakemake.params.scenarios, snakemake.input
    scenarios = dict(zip(names, map(Results.read, given.plants), strict=True))
    records = dict(zip(names, map(read_record, given.records), strict=True))
    write_study(scenarios, records, snakemake.output[0])
