import pytest
from snakemake.cli import parse_config
from snakemake.settings.types import ConfigSettings

from h2map.config.load import load_config, load_scenarios, parse_setting
from h2map.workflow.preflight import as_written

NAMES = ["2030_01", "1.10", "007", "2030", "2030-01-01"]


def through_snakemake(files=(), entries=()):
    given = ConfigSettings(parse_config(entries), files, list(entries))
    return load_scenarios(as_written(given.overwrite_config, given))


@pytest.mark.parametrize("name", NAMES)
def test_names_in_a_file_stay_as_written(tmp_path, name):
    (path := tmp_path / "c.yaml").write_text(
        f"name: {name}\nwacc: {{source: w.xlsx, sheet: {name}}}\ndemand: {{mw: 1_000}}\n"
        f"scenarios:\n  {name}: {{regions: {{layer: {name}}}}}\n  1.1: {{demand: {{mw: 2.50}}}}\n"
    )
    scenarios = through_snakemake([path])
    config = scenarios[name]
    assert (config.name, config.wacc.sheet, config.regions.layer) == (name, name, name)
    assert (config.demand.mw, scenarios["1.1"].demand.mw) == (1000, 2.5)


@pytest.mark.parametrize("name", [*NAMES, "1e3", "1_000"])
def test_names_on_the_command_line_stay_as_written(name):
    scenarios = through_snakemake(
        entries=[f"name={name}", "wacc=0.10", f"scenarios={{{name}: {{}}}}"]
    )
    assert scenarios[name].name == name
    assert scenarios[name].wacc == load_config({"wacc": 0.1}).wacc


@pytest.mark.parametrize("name", NAMES)
def test_set_keeps_names_and_numbers(name):
    config = load_config(*map(parse_setting, [f"name={name}", "wacc=0.10", "demand.mw=1.500"]))
    assert config == load_config({"name": name, "wacc": 0.1, "demand": {"mw": 1.5}})
