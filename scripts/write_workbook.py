from pathlib import Path

from h2map.report.chapters import Chapter
from h2map.report.provenance import read_record
from h2map.report.workbook import write_study
from h2map.report.workbook_sheets import chapter_sheets
from h2map.results.store import Results
from h2map.workflow.job import job

with job(snakemake):
    names, given = snakemake.params.scenarios, snakemake.input
    scenarios = dict(zip(names, map(Results.read, given.plants), strict=True))
    records = dict(zip(names, map(read_record, given.records), strict=True))
    path = Path(snakemake.output[0])
    chapters = [(scenario, Chapter(**fields)) for scenario, fields in snakemake.params.chapters]
    write_study(scenarios, records, path, chapter_sheets(chapters, path.parent))
