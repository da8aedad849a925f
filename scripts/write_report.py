from pathlib import Path

from h2map.report.chapters import Chapter
from h2map.report.page import write_page
from h2map.report.scenario import Scenario
from h2map.workflow.job import job

with job(snakemake) as config:
    given, params = snakemake.input, snakemake.params
    files = zip(params.scenarios, given.plants, given.outlines, given.records, strict=True)
    chapters = [(scenario, Chapter(**fields)) for scenario, fields in params.chapters]
    scenarios = [Scenario.read(*scenario, chapters, given.alternatives) for scenario in files]
    write_page(config.name, scenarios, config.maps, Path(snakemake.output[0]))
