import pytest
from support.studies import write_geojson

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


def test_features_that_are_left_out_are_told_before_the_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    features = [("a", "A", "Laos", (103, 18, 104, 19)), ("b", "B", "Other", (104, 18, 105, 19))]
    write_geojson(tmp_path / "r.geojson", features)
    study = open_study({"regions": "r.geojson", "countries": "LAO"}, [], check=True)
    assert list(study.known_regions.values()) == [{"a": "LAO"}]
    assert "1 feature was left out" in capsys.readouterr().err
