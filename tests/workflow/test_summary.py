import pandas as pd
import pytest

from h2map.results.assumptions import Assumptions
from h2map.results.store import Results
from h2map.tables.stored import write_parquet
from h2map.workflow.study import Study
from h2map.workflow.summary import print_summary


@pytest.mark.parametrize("restricted", [True, False])
def test_the_summary_names_the_report_its_licence_and_the_file_of_each_note(
    restricted, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    study = Study({})
    row = {"region": "a", "name": "A", "country": "THA", "status": "optimal", "lcoh_usd_per_kg": 5}
    table, notes = pd.DataFrame([row]), Assumptions.read(study.config({})).wacc.notes
    scenarios = {"base": Results(table, "", False, "", "", "", "", 33.33, list(notes), [])}
    write_parquet(table, study.outlines({}), {"restricted": restricted})

    print_summary(study, scenarios, {}, {study.plants("base")})
    assert "report" not in capsys.readouterr().err
    print_summary(study, scenarios, {}, {study.plants("base"), study.overall("report.html")})
    printed = capsys.readouterr().err
    assert "results/southeast-asia/report.html" in printed
    assert ("GADM" in printed) == restricted
    assert "Note: damodaran-2024.csv: Read column" in printed
