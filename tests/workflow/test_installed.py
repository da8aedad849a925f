"""The wheel, in an environment of its own outside the checkout, under a path with spaces."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from support.studies import ROOT, dates_of, read_regions_csv, run, small_study

HOST = """
import h2map

module hydrogen:
    snakefile: h2map.SNAKEFILE
    config: {"name": "module", "regions": "regions.geojson", "profiles": "hourly"}

use rule * from hydrogen as hydrogen_*

rule mine:
    default_target: True
    input: "results/module/base/regions.csv"
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The new environment's Python and its h2map. It borrows all other packages from this one."""
    folder = tmp_path_factory.mktemp("install") / "Tài liệu ใหม่"
    subprocess.check_call([sys.executable, "-m", "venv", "--without-pip", folder / "env"])
    python = folder / "env" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    ask = [python, "-X", "utf8", "-c", "import sysconfig; print(sysconfig.get_path('purelib'))"]
    packages = Path(subprocess.check_output(ask, encoding="utf-8").strip())
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], ROOT)
    wheel = next(folder.glob("*.whl"))
    run([python, "-m", "pip", "install", "--no-deps", "--no-index", "-I", wheel], folder)
    assert str(packages) in run([python, "-c", "import h2map; print(h2map.SNAKEFILE)"], folder)
    return python, packages / "h2map"


def test_init_and_run_work_in_an_empty_folder_and_leave_the_package_alone(installed):
    python, package = installed
    h2map, project = python.with_name("h2map"), python.parents[2] / "dự án 1"
    before = dates_of(package)
    assert "wrote" in run([h2map, "init", project], python.parent)
    assert (project / "envs/slurm/config.yaml").is_file()
    rates = project / "config/wacc/damodaran-2024.csv"
    rates.write_text("country;wacc\nVietnam;5%\nThailand;6%\n", encoding="utf-16")
    assert "wrote" not in run([h2map, "init"], project)

    results = small_study(project)
    config = project / "my.yaml"
    config.write_text(config.read_text(), encoding="utf-16")
    run([h2map, "run", "--configfile", "my.yaml", "--cores", "2"], project)
    assert read_regions_csv(results).loc["north", "wacc_pv"] == 0.05
    assert (results / "report.html").is_file() and (results / "base/network.nc").is_file()
    assert dates_of(package) == before


def test_the_example_runs_in_a_folder_that_holds_nothing(installed, tmp_path):
    python, package = installed
    before, table = dates_of(package), "results/example/base/regions.csv"
    options = ["--configfile", "config/example.yaml", "--set", "countries=[BRN]"]
    assert "4 of 4 regions" in run([python.with_name("h2map"), "run", table, *options], tmp_path)
    assert read_regions_csv(tmp_path / "results/example")["weather"].str.contains("synthetic").all()
    assert dates_of(package) == before


def test_another_workflow_can_use_it_as_a_module(installed, tmp_path):
    small_study(tmp_path)
    (tmp_path / "Snakefile").write_text(HOST)
    run([installed[0], "-m", "snakemake", "--cores", "1", "--scheduler", "greedy"], tmp_path)
    assert (read_regions_csv(tmp_path / "results/module")["status"] == "optimal").sum() == 4
