"""What the report's file holds, and what it must not."""

import logging
import shutil

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from support.reports import (
    embedded_data,
    grid_of_shapes,
    made_up_results,
    store_scenario,
    store_shapes,
    write_report,
)

from h2map.config.schema import Config
from h2map.files import FORMAT_VERSION, digest, locate
from h2map.report import attachments, outlines
from h2map.report.chapters import Chapter
from h2map.report.provenance import folder_remover
from h2map.tables.stored import write_csv

NAMES = ["a", "b", "c"]


def test_five_scenarios_of_371_detailed_regions_take_under_5_mb(tmp_path):
    names = [f"Province number {n}" for n in range(371)]
    shapes = store_shapes(tmp_path / "shapes.parquet", names, points=400)
    patches = np.random.default_rng(0).integers(0, 255, (40, 40, 3), dtype=np.uint8)
    Image.fromarray(patches).resize((1400, 1400), Image.Resampling.NEAREST).save(tmp_path / "a.png")
    chapter = Chapter("Extra", "", {"../a.png": "A map"})
    scenarios = [
        store_scenario(tmp_path / str(n), str(n), made_up_results(names, n), shapes, [chapter])
        for n in range(5)
    ]
    report = write_report(tmp_path, scenarios)
    assert report.stat().st_size < 5e6
    (only,) = embedded_data(report)["maps"]
    assert [shape["id"] for shape in only["shapes"]] == names


def test_scenarios_share_one_scale_and_unsolved_regions_have_no_figures(tmp_path):
    shapes = store_shapes(tmp_path / "shapes.parquet", NAMES)
    results = [made_up_results(NAMES), made_up_results(NAMES, unsolved=NAMES)]
    results.append(made_up_results(NAMES))
    results[2].table["lcoh_usd_per_kg"] += 20
    scenarios = [store_scenario(tmp_path / str(n), str(n), results[n], shapes) for n in range(3)]
    data = embedded_data(write_report(tmp_path, scenarios))
    cheap, unsolved, dear = (scenario["regions"][0] for scenario in data["scenarios"])
    assert cheap["classes"][0] < dear["classes"][0]
    assert set(unsolved["values"]) == {None}
    assert data["formatVersion"] == FORMAT_VERSION


@pytest.mark.parametrize("restricted", [False, True])
def test_gadm_shapes_bring_a_warning(tmp_path, caplog, monkeypatch, restricted):
    monkeypatch.setattr(logging.getLogger("h2map"), "propagate", True)
    shapes = store_shapes(tmp_path / "shapes.parquet", NAMES, restricted)
    scenario = store_scenario(tmp_path, "base", made_up_results(NAMES), shapes)
    page = write_report(tmp_path, [scenario]).read_text("utf-8")
    assert ("GADM, whose licence" in page) == ("GADM, whose licence" in caplog.text) == restricted


def test_files_are_named_without_their_folders(tmp_path):
    private = tmp_path / "my secret client"
    private.mkdir()
    table = shutil.copy(locate("config/costs.csv"), private / "prices.csv")
    config = Config(costs=str(table), downloads={"folder": str(private / "secret cache")})
    results = made_up_results(NAMES, unsolved=["a"], warnings=[f"{table} is old."])
    results.table.loc[0, "reason"] = f"{private / 'hourly' / 'a.csv'} is empty"
    shapes = store_shapes(tmp_path / "shapes.parquet", NAMES)
    scenario = store_scenario(tmp_path, "base", results, shapes, config=config)
    page = write_report(tmp_path, [scenario]).read_text("utf-8")
    assert "secret" not in page and tmp_path.name not in page and "gadm_url" not in page
    assert "<li>prices.csv is old." in page and '"a.csv is empty"' in page and digest(table) in page


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("See /home/me/data/a.csv, row 3.", "See a.csv, row 3."),
        (r"Read C:\Users\My Name\study\b.csv.", "Read b.csv."),
        (r"'\\server\share\c.csv' and ~/mine/d.csv", "'c.csv' and d.csv"),
        ("5 USD/kW/year, ../a, https://example.org/a/b", None),
    ],
)
def test_absolute_paths_of_any_system_are_cut(text, shown):
    record = {"inputs": [{"path": "C:/Users/My Name/study/b.csv"}], "settings": {}}
    assert folder_remover(record)(text) == (shown or text)


def test_a_chapters_table_gets_headings_in_words_and_round_figures(tmp_path):
    columns = {"country": ["NA", "=1"], "year": [2019, 2020], "pv_mw": [1234.56, np.nan]}
    rows = pd.DataFrame({**columns, "lcoh_usd_per_kg": [5.126, -0.001], "weather": "ERA5"})
    write_csv(rows, tmp_path / "table.csv")
    table = attachments.table(tmp_path / "table.csv")
    assert table["headings"] == ["Country", "Year", "PV (MW)", "LCOH (USD/kg)"]
    assert table["rows"] == [("NA", "2019", "1,235", "5.13"), ("=1", "2020", "–", "0.00")]


@settings(max_examples=15)
@given(count=st.integers(1, 30), points=st.integers(3, 60))
def test_encoded_shapes_keep_their_relative_areas_and_hold_their_markers(count, points):
    regions = grid_of_shapes([str(n) for n in range(count)], points)
    shapes = outlines.encode(regions)["shapes"]
    drawn = [shapely.Polygon(np.reshape(s["rings"][0], (-1, 2)).cumsum(axis=0)) for s in shapes]
    ratios = shapely.area(drawn) / regions.to_crs(6933).area.to_numpy()
    assert ratios == pytest.approx(ratios.mean(), rel=0.01)
    assert shapely.contains(drawn, shapely.points([shape["point"] for shape in shapes])).all()
