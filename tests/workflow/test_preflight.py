import pytest

from h2map.analyses.registry import ANALYSES
from h2map.workflow.preflight import open_study, target_files
from h2map.workflow.targets import Targets


def test_a_bad_table_of_tariffs_stops_only_the_target_that_reads_it(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tariffs.csv").write_text("country,tariff (USD/MWh)\nTHA,about 90\n")
    study = open_study({"finance": {"tariffs": "tariffs.csv"}}, [], check=True, analyses=ANALYSES)
    assert target_files(Targets(study), "potential")({})
    with pytest.raises(SystemExit):
        target_files(Targets(study), "finance")({})
    assert "tariffs.csv, row 2" in capsys.readouterr().err
