"""What the core does for an analysis that it has never heard of."""

from pathlib import Path

import pandas as pd

from h2map.config.base import Section
from h2map.config.schema import Config
from h2map.report.chapters import Chapter
from h2map.report.workbook_sheets import chapter_sheets
from h2map.tables.stored import write_csv
from h2map.workflow.analysis import Analysis, Output, Target
from h2map.workflow.stages import Stage
from h2map.workflow.study import Study
from h2map.workflow.targets import Targets


class TrialSettings(Section):
    count: int = 1


class TrialConfig(Config):
    trial: TrialSettings = TrialSettings()


STAGES = (Stage(("trial",)),)
EACH = Chapter("Each", "", sheets={"each.csv": ("Each", "Of each scenario")})
ALL = Chapter("All", "", sheets={"all.csv": ("All", "Of all scenarios")}, overall=True)
OUTPUTS = (Output("each", EACH, STAGES), Output("all", ALL, STAGES))
TRIAL = Analysis((Target("trial", OUTPUTS),), (), TrialConfig)


def targets(count):
    keys = {"name": "x", "scenarios": {"more": {"trial": {"count": count}}}}
    return Targets(Study(keys, analyses=(TRIAL,)))


def test_a_target_has_files_for_each_scenario_and_for_all():
    names = ["base/each.csv", "more/each.csv", "all.csv"]
    assert targets(2).files("trial") == [f"results/x/{name}" for name in names]


def test_a_change_in_one_scenario_outdates_its_own_chapter_and_the_overall_one(
    tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    first = targets(2)
    assert first.current([]) == []
    for mark in map(Path, first.marks(first.current(["trial"]))):
        mark.parent.mkdir(parents=True, exist_ok=True)
        mark.touch()
    assert len(first.current([])) == 3
    assert targets(3).current([]) == [("base", OUTPUTS[0])]


def test_chapters_add_sheets_with_the_scenarios_stacked(tmp_path):
    for name in ("base/each.csv", "more/each.csv", "all.csv"):
        write_csv(pd.DataFrame({"region": ["007"], "value": [1.5]}), tmp_path / name)
    each, overall = chapter_sheets([("base", EACH), ("more", EACH), ("base", ALL)], tmp_path)
    assert each.table.to_numpy().tolist() == [["base", "007", 1.5], ["more", "007", 1.5]]
    assert (overall.name, list(overall.table)) == ("All", ["region", "value"])
