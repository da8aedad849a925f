import logging
import sys
from types import SimpleNamespace

import pytest
from snakemake.cli import parse_args

from h2map.workflow import summary
from h2map.workflow.job import job
from h2map.workflow.progress import PLAIN_OUTPUT, Progress, silences_jobs

START = {"event": "job_info", "jobid": 1, "rule_msg": "Sizing the plants"}
ERROR = {"event": "job_error", "jobid": 1, "rule_name": "size", "log": ["logs/size.log"]}


def shown(*records):
    """The messages that are left to Snakemake."""
    progress = Progress()
    records = [{"event": "run_info", "stats": {"total": 2}}, *records]
    return [r["msg"] for r in records if progress.filter(logging.makeLogRecord(r))]


def test_a_pipe_gets_a_line_for_each_step_and_all_that_is_not_routine(capsys):
    messages = ["Building DAG of jobs...", "Unlocked working directory."]
    assert shown(START, *({"msg": text} for text in messages)) == messages[1:]
    assert capsys.readouterr().err == "[0 of 2 steps done] Sizing the plants\n"


def test_a_terminal_gets_one_line_that_is_erased_at_the_end(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv(PLAIN_OUTPUT, "1")
    done = {"event": "progress", "done": 1, "total": 2}
    shown(START, {"event": "job_finished", "job_id": 1}, done)
    line, _, erased, _ = capsys.readouterr().err.split("\r")
    assert line == "[0 of 2 steps done] Sizing the plants"
    assert erased.isspace() and len(erased) >= len(line)


def test_a_failure_names_its_log_once_and_a_kill_is_shown(capsys):
    killed = "Command 'python size.py' died with <Signals.SIGKILL: 9>."
    explained = "Command 'python size.py' returned non-zero exit status 1."
    assert shown(START, {"msg": explained}, {"msg": killed}, ERROR, ERROR) == [killed]
    failure = "Failed: Sizing the plants. Its log is logs/size.log"
    assert capsys.readouterr().err.splitlines()[1:] == [failure]


def test_jobs_that_ctrl_c_stops_are_not_called_failed(capsys):
    stop = {"msg": "Terminating processes on user request, this might take some time."}
    assert shown(START, stop, {"msg": "CalledProcessError: status 130"}, ERROR) == []
    assert capsys.readouterr().err.splitlines()[-1].startswith("Stopping.")


@pytest.mark.parametrize(
    ("flags", "silent"),
    [([], False), (["-q"], True), (["-q", "all"], True), (["-q", "host"], False)],
)
def test_quiet_is_respected(flags, silent, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert silences_jobs(parse_args(["--workflow-profile", "none", *flags])[1].quiet) == silent


def test_warnings_about_results_last_until_their_job_runs_again(tmp_path, monkeypatch):
    logger = logging.getLogger("h2map")
    for name in ("handlers", "propagate", "level"):
        monkeypatch.setattr(logger, name, getattr(logger, name))
    delivery = SimpleNamespace(log=[str(tmp_path / "delivery.log")], params={})
    with job(delivery):
        logger.warning("Warning: No port is near.")
        logging.getLogger("h2map.analyses.potential").warning("No roads.")
        logging.getLogger("h2map.download").warning("Trying again.")
    logger.handlers[1].close()
    assert summary._read_warnings([delivery, delivery]) == ["No port is near.", "No roads."]
    with job(delivery):
        logger.handlers[1].close()
    assert summary._read_warnings([delivery]) == []
