import re

from h2map.workflow.startup import begin_imports, end_imports

begin_imports()

from h2map.analyses.registry import ANALYSES
from h2map.workflow import bias, forks, stages, summary, workload
from h2map.workflow.batches import Batches
from h2map.workflow.code import stamp_rules
from h2map.workflow.launch import allow_spaces_in_python_path
from h2map.workflow.ledger import Ledger
from h2map.workflow.preflight import as_written, check_access, open_study, target_files
from h2map.workflow.targets import Targets

end_imports()
allow_spaces_in_python_path()

study = open_study(
    as_written(config, workflow.config_settings),
    workflow.overwrite_configfiles or [],
    workflow.is_main_process,
    ANALYSES,
)
targets = Targets(study)
ledger = Ledger(study, workflow)

REPORT = study.overall("report.html")


def batches_of(work):
    """What a sizing rule and its batch rule need, to split work that is long."""
    return Batches(study, work, workflow.is_main_process)


def report_outputs():
    """Only for input functions: Snakemake tells the targets once it has read all rules."""
    return targets.current(workflow.dag_settings.targets)


def workbook_outputs():
    """Those of the report's outputs that add a sheet."""
    return [(scenario, output) for scenario, output in report_outputs() if output.chapter.sheets]


wildcard_constraints:
    scenario="|".join(map(re.escape, study.scenarios)),
    key="[0-9a-f]+",
    inputs="[0-9a-f]+",
    part=r"\d+",
    parts=r"\d+",
    region="[^/]+",
    format="png|svg|pdf",


onstart:
    summary.forget_errors()
    check_access(study, workflow.dag.needrun_jobs())
    if workflow.local_exec:
        forks.start_server(workflow.dag.needrun_jobs())


onsuccess:
    summary.finish(study, ledger, list(workflow.dag.jobs))


onerror:
    summary.finish_failed(study, ledger, list(workflow.dag.finished_jobs))
