import sys

import pytest
from support.studies import run

#: Runs a made-up job as Snakemake would, beside a server that has nothing to import.
DRIVER = """
import subprocess, sys, types
from h2map.workflow import forks
forks.start_server([types.SimpleNamespace(rule=types.SimpleNamespace(name="size_plants"))])
for work in sys.argv[1:]:
    print("status", subprocess.call([sys.executable, "record_run.py", work]), flush=True)
"""
JOB = """
import os, sys
from h2map.workflow import forks
if "snakemake" not in globals():
    snakemake = sys.argv[1]
    forks.hand_over()
exec(snakemake)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks its jobs")
def test_a_job_runs_in_a_fork_and_ends_as_it_does(tmp_path):
    (tmp_path / "record_run.py").write_text(JOB)
    jobs = ["print('pandas' in sys.modules)", "sys.exit(3)", "os.kill(os.getpid(), 9)", "pass"]
    printed = run([sys.executable, "-c", DRIVER, *jobs], tmp_path)
    assert printed.splitlines()[:5] == ["True", "status 0", "status 3", "status 137", "status 0"]
    assert "A job was killed" in printed


def test_pypsa_gets_its_plotting_libraries_only_when_it_uses_them(tmp_path):
    code = """
import sys
from h2map.workflow.startup import import_pypsa
import_pypsa()
assert not {"seaborn", "plotly", "scipy.stats"} & set(sys.modules)
from pypsa.optimization.mga import Halton
from pypsa.plot.statistics.charts import go
print(Halton(2, seed=0).random(3).shape, type(go.Bar()).__name__)
"""
    assert run([sys.executable, "-c", code], tmp_path) == "(3, 2) Bar\n"
