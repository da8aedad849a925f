import pytest
from snakemake.api import SnakemakeApi
from snakemake.settings.types import ConfigSettings, ResourceSettings

from h2map.analyses.finance.target import BANKABLE_PRICE
from h2map.analyses.registry import ANALYSES, FullConfig, load_config
from h2map.files import SNAKEFILE, WORKFLOW
from h2map.workflow import stages
from h2map.workflow.job import _restricted
from h2map.workflow.study import Study


def names(stage, **keys):
    return [path.name for path in stage.files(load_config(keys))]


def params_of_rules(folder):
    """The settings and the stamp that Snakemake would give the job of each rule."""
    with SnakemakeApi() as api:
        rules = api.workflow(
            ResourceSettings(cores=1),
            ConfigSettings(config={"costs": "costs.csv", "regions": "natural-earth"}),
            snakefile=SNAKEFILE,
            workdir=folder,
        )._workflow.rules
        return {
            rule.name: {
                name: value({"scenario": "base"})
                for name, value in rule.params.items()
                if name in ("settings", "stamp")
            }
            for rule in rules
        }


def test_a_changed_cost_table_reruns_every_rule_that_sees_the_costs(tmp_path):
    table = (WORKFLOW / "config/costs.csv").read_bytes()
    (tmp_path / "costs.csv").write_bytes(table)
    before = params_of_rules(tmp_path)
    (tmp_path / "costs.csv").write_bytes(table + b"\n")
    after = params_of_rules(tmp_path)
    readers = [name for name, params in before.items() if "costs" in params.get("settings", ())]
    assert len(readers) >= 10
    assert [name for name in readers if before[name] == after[name]] == []


def test_the_price_of_hydrogen_ignores_the_finance_of_power():
    keys = [{}, {"draws": 50, "tariffs": 80}, {"hydrogen": {"draws": 50}}]
    plain, power, hydrogen = (BANKABLE_PRICE.settings(load_config({"finance": k})) for k in keys)
    assert plain == power != hydrogen
    assert _restricted(hydrogen, FullConfig).finance.hydrogen.draws == 50


def test_the_record_lists_each_file_once():
    listed = names(
        Study({}, analyses=ANALYSES).everything,
        finance={"tariffs": "tariffs.csv"},
        potential={"lcoe": {"table": "terms.csv"}, "distances": {"grid": "grid.gpkg"}},
    )
    assert len(listed) == len(set(listed))
    assert {"costs.csv", "damodaran-2024.csv", "terms.csv", "grid.gpkg", "tariffs.csv"} <= {*listed}


@pytest.mark.parametrize("source", ["my_hook", "my_hook.py"])
def test_the_code_that_customises_counts_as_an_input(source, tmp_path, monkeypatch):
    (tmp_path / "my_hook.py").write_text("def change(network): ...")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    assert "my_hook.py" in names(stages.PLANTS, solver={"customise": f"{source}:change"})


@pytest.mark.parametrize("source", ["", "A.SHP"])
def test_all_files_of_a_shapefile_count(source, tmp_path):
    for name in ("A.SHP", "A.DBF", "A.cpg"):
        (tmp_path / name).touch()
    found = names(stages.REGIONS, regions=str(tmp_path / source))
    assert sorted(map(str.lower, found)) == ["a.cpg", "a.dbf", "a.shp"]
