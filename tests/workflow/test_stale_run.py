"""No result from earlier inputs or earlier code passes as current."""

import json
import os
import shutil
import sys

import pytest
from support.studies import (
    ROOT,
    SMALL_STUDY,
    read_regions_csv,
    run,
    small_study,
    snakemake,
    write_config,
)

from h2map.errors import InputError
from h2map.files import PACKAGE
from h2map.workflow import stages
from h2map.workflow.code import files_used
from h2map.workflow.study import Study

HOOK = """
from pathlib import Path

def add(network):
    factor = float(Path("river.txt").read_text())
    network.add("Generator", "river", bus="electricity", p_nom=2, p_max_pu=factor)

add.data_files = ["river.txt"]
"""
TABLE = "results/test/base/regions.csv"


def stages_of(script):
    used = files_used(ROOT / "scripts" / f"{script}.py")
    return {path.relative_to(PACKAGE).parts[0] for path in used if path.is_relative_to(PACKAGE)}


@pytest.mark.parametrize(
    "script", ["build_regions", "overlay_cells", "measure_cells", "convert_weather", "exclude_land"]
)
def test_the_slow_steps_use_no_code_of_plants_or_figures(script):
    assert stages_of(script).isdisjoint({"figures", "report", "plant", "results", "analyses"})
    assert {"plant", "parts"} <= stages_of("size_plants") and "figures" in stages_of("draw_maps")


def test_older_results_are_named_and_edited_code_reruns_its_steps(tmp_path):
    copy, folder = tmp_path / "h2map", tmp_path / "study"
    for name in ("src", "rules", "scripts", "config", "profiles"):
        shutil.copytree(ROOT / name, copy / name)
    shutil.copy(ROOT / "Snakefile", copy)
    folder.mkdir()
    results = small_study(folder, finance={"hydrogen": {"draws": 20}})
    price, record = "results/test/base/finance/hydrogen.csv", "results/test/base/run.json"

    def make(*arguments):
        command = [sys.executable, "-m", "snakemake", "-s", copy / "Snakefile", "-c2"]
        env = os.environ | {"PYTHONPATH": str(copy / "src")}
        return run([*map(str, command), "--configfile=my.yaml", *arguments], folder, env=env)

    def out_of_date():
        return json.loads((folder / record).read_text(encoding="utf-8"))["out_of_date"]

    assert "not up to date" not in make(price, record, "results/test/base/maps/lcoh.png")
    assert out_of_date() == []

    # Only the finance settings change, so the plants stay as they are.
    write_config(folder, finance={"hydrogen": {"draws": 20, "tax_rate": 0.4}}, **SMALL_STUDY)
    (results / "base/my notes.txt").write_text("Not a result.")
    assert "not up to date: finance/hydrogen.csv\n" in make(record)
    assert out_of_date() == ["finance/hydrogen.csv"]

    def edit(module):
        with (copy / "src/h2map" / module).open("a") as file:
            file.write("# edited\n")
        return make("-n", "results/test/base/maps/lcoh.png", record)

    planned = edit("figures/choropleth.py")
    assert "draw_maps" in planned and "size_plants" not in planned
    planned = edit("plant/network.py")
    assert "size_plants" in planned and "read_profiles" not in planned


def test_a_data_file_of_customise_is_an_input_of_the_plants(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "river.py").write_text(HOOK)

    def stamp():
        return Study({"solver": {"customise": "river.py:add"}}).stamp(stages.PLANTS)({})

    with pytest.raises(InputError, match=r"data file river\.txt does not exist"):
        stamp()
    (tmp_path / "river.txt").write_text("0.5")
    before = stamp()
    (tmp_path / "river.txt").write_text("0.1")
    assert stamp() != before


def test_a_run_that_solves_no_region_fails_each_time_and_keeps_the_reasons(tmp_path):
    results = small_study(tmp_path, pv={"density_mw_per_km2": 0}, wind={"density_mw_per_km2": 0})
    for _ in range(2):
        assert "No region has a plant" in snakemake(tmp_path, TABLE, fails=True)
        assert set(read_regions_csv(results)["status"]) == {"infeasible", "no_data"}
