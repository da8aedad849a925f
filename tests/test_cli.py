import json
import os
import signal
import subprocess
import sys
import time
from importlib.metadata import version

import pandas as pd
import pytest
from support.studies import made_up_profile, run, small_study
from typer.testing import CliRunner

from h2map.cli import app

H2MAP = [sys.executable, "-m", "h2map"]


@pytest.mark.parametrize("case", range(9))
def test_site_gives_the_reference_optima(reference_data, case):
    expected = pd.read_csv(reference_data / "expected-optima.csv").iloc[case]
    arguments = ["site", str(reference_data / expected["file"]), "--country", expected["country"]]
    options = ["--wacc", str(expected["wacc"]), "--json"]
    setting = ["--set", f"costs.battery.capex={expected['battery_capex']}"]
    row = json.loads(CliRunner().invoke(app, arguments + options + setting).stdout)
    assert row["lcoh_usd_per_kg"] == pytest.approx(expected["lcoh_usd_per_kg"], rel=1e-5)
    for column in expected.index[5:]:
        assert row[column] == pytest.approx(expected[column], rel=1e-4, abs=1e-4), column


def test_site_prints_only_json_on_standard_output_with_either_solver(tmp_path):
    made_up_profile(hours=72).to_csv(tmp_path / "p.csv", index=False)
    rows = []
    for method in ("cuts", "lp"):
        command = [*H2MAP, "site", "p.csv", "--country", "Thailand", "--json"]
        printed = subprocess.check_output([*command, "--set", f"solver={method}"], cwd=tmp_path)
        rows.append(json.loads(printed))
    assert [row["solver"] for row in rows] == ["cuts", "lp"]
    assert rows[0]["lcoh_usd_per_kg"] == pytest.approx(rows[1]["lcoh_usd_per_kg"], rel=1e-6)


def test_site_describes_the_plant_and_warns_of_a_part_year(tmp_path):
    made_up_profile().to_csv(tmp_path / "p.csv", index=False)
    result = CliRunner().invoke(app, ["site", str(tmp_path / "p.csv"), "--country", "THA"])
    assert "Electrolyser" in result.stdout and "6.94%" in result.stdout
    assert "14.0 days" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [(["none.csv", "--country", "THA"], "none.csv"), (["p.csv", "--country", "DEU"], "DEU")],
)
def test_bad_input_gets_a_message(tmp_path, arguments, expected):
    made_up_profile().to_csv(tmp_path / "p.csv", index=False)
    assert expected in run([*H2MAP, "site", *arguments], tmp_path, fails=True)


def test_wacc_prints_what_was_read(tmp_path):
    text = "Rates for 2030;\nCountry;WACC\nViet Nam;9,5 %\nLao PDR;12 %\n"
    (tmp_path / "rates.csv").write_text(text, encoding="utf-16")
    printed = CliRunner().invoke(app, ["wacc", str(tmp_path / "rates.csv")]).stdout
    assert printed == "country,technology,wacc\nVNM,all,0.095\nLAO,all,0.12\n"


def test_a_name_that_the_terminal_cannot_show_is_no_error(tmp_path):
    western = os.environ | {"PYTHONIOENCODING": "cp1252"}
    assert "\\u0e43" in run([*H2MAP, "init", "ใหม่"], tmp_path, env=western)
    assert (tmp_path / "ใหม่/config/costs.csv").is_file()


def test_version_is_that_of_the_package():
    assert CliRunner().invoke(app, ["--version"]).stdout == f"h2map {version('h2map')}\n"


@pytest.mark.skipif(os.name != "posix", reason="Ctrl-C is sent to a process group")
def test_ctrl_c_stops_a_run_and_leaves_no_lock(tmp_path):
    results = small_study(tmp_path)
    process = subprocess.Popen(
        [*H2MAP, "run", "--configfile", "my.yaml"],
        cwd=tmp_path,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a runner may ignore it
    )
    while process.poll() is None and not list(tmp_path.glob("logs/**/*.log")):
        time.sleep(0.05)
    assert list(tmp_path.glob(".snakemake/locks/*"))
    os.killpg(process.pid, signal.SIGINT)
    assert process.wait(timeout=120) != 0
    assert not list(tmp_path.glob(".snakemake/locks/*"))
    assert not (results / "report.html").exists()
