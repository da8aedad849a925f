import json
from pathlib import Path

from h2map.report.workbook import write_workbook
from h2map.report.workbook_sheets import study_sheets
from h2map.results.store import Results
from h2map.workflow.job import job

with job(snakemake):
    names, given = snakemake.params.scenarios, snakemake.input
    scenarios = dict(zip(names, map(Results.read, given.plants), strict=True))
    records = [json.loads(Path(path).read_bytes()) for path in given.records]
    sheets = study_sheets(scenarios, dict(zip(names, records, strict=True)))
    synthetic = any(results.synthetic for results in scenarios.values())
    write_workbook(sheets, synthetic, snakemake.output[0])
