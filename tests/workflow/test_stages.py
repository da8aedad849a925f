import re

import pytest

from h2map.config.load import load_config
from h2map.files import WORKFLOW
from h2map.workflow import stages
from h2map.workflow.job import _restricted


def names(stage, **keys):
    return [path.name for path in stage.files(load_config(keys))]


def test_every_rule_that_reads_the_user_s_tables_is_stamped_with_them():
    rules = "\n".join(path.read_text() for path in (WORKFLOW / "rules").glob("*.smk"))
    readers = 0
    for rule in re.split(r"^rule ", rules, flags=re.MULTILINE)[1:]:
        stage = re.search(r"study\.settings\(stages\.(\w+)\)|$", rule)[1]
        if stage and "costs" in getattr(stages, stage).sections:
            assert f"study.stamp(stages.{stage})" in rule, rule
            assert "costs.csv" in names(getattr(stages, stage))
            readers += 1
    assert readers >= 10


def test_the_price_of_hydrogen_ignores_the_finance_of_power():
    keys = [{}, {"draws": 50, "tariffs": 80}, {"hydrogen": {"draws": 50}}]
    plain, power, hydrogen = (stages.OFFTAKE.settings(load_config({"finance": k})) for k in keys)
    assert plain == power != hydrogen
    assert _restricted(hydrogen).finance.hydrogen.draws == 50


def test_the_record_lists_each_file_once():
    listed = names(
        stages.EVERYTHING,
        finance={"tariffs": "tariffs.csv"},
        potential={"lcoe": {"table": "terms.csv"}, "distances": {"grid": "grid.gpkg"}},
    )
    assert listed == ["costs.csv", "damodaran-2024.csv", "terms.csv", "grid.gpkg", "tariffs.csv"]


@pytest.mark.parametrize("source", ["my_hook", "my_hook.py"])
def test_the_code_that_customises_counts_as_an_input(source, tmp_path, monkeypatch):
    (tmp_path / "my_hook.py").write_text("def change(network): ...")
    monkeypatch.syspath_prepend(tmp_path)
    assert "my_hook.py" in names(stages.PLANTS, solver={"customise": f"{source}:change"})


@pytest.mark.parametrize("source", ["", "A.SHP"])
def test_all_files_of_a_shapefile_count(source, tmp_path):
    for name in ("A.SHP", "A.DBF", "A.cpg"):
        (tmp_path / name).touch()
    found = names(stages.REGIONS, regions=str(tmp_path / source))
    assert sorted(map(str.lower, found)) == ["a.cpg", "a.dbf", "a.shp"]
