import json
import shutil
import zipfile

import openpyxl
import pandas as pd
import pytest
from support.exports import AWKWARD_NAMES, results_named

from h2map.config.load import load_config
from h2map.errors import InputError
from h2map.files import FORMAT_VERSION, WORKFLOW
from h2map.report import workbook
from h2map.report.provenance import provenance
from h2map.report.workbook_columns import describe_column
from h2map.report.workbook_sheets import study_sheets
from h2map.workflow.record import write_record


def write(folder, scenarios, **keys):
    first, path = scenarios["base"], folder / "results.xlsx"
    write_record(load_config(keys), first, __file__, folder / "run.json")
    records = dict.fromkeys(scenarios, json.loads((folder / "run.json").read_bytes()))
    workbook.write_workbook(study_sheets(scenarios, records), first.synthetic, path)
    return path


def read(path, sheet):
    return pd.read_excel(path, sheet, header=workbook.HEADER_ROW, engine="calamine")


def xml_of(path):
    with zipfile.ZipFile(path) as file:
        return "".join(file.read(name).decode() for name in file.namelist())


def test_the_sheets_hold_every_scenarios_figures_and_assumptions(tmp_path):
    base, dear = results_named(), results_named(warnings=["Mind this."])
    dear.table.loc[0, "wacc_wind"] = 0.1
    path = write(tmp_path, {"base": base, "dear": dear}, regions="gadm", countries=["THA"])
    regions = read(path, "Regions")
    assert list(regions["Scenario"]) == ["base"] * 5 + ["dear"] * 5
    for name, values in base.table.select_dtypes("number").items():
        heading = describe_column(name)[0]
        assert heading.endswith(")"), f"{name} has no unit"
        assert list(regions[heading][:5]) == pytest.approx(list(values), nan_ok=True)
    assert list(read(path, "Countries")["Regions solved"]) == [4, 4]
    assert list(read(path, "WACC")["Region id"]) == ["all", *AWKWARD_NAMES]
    assert read(path, "Assumptions")[["Value", "Unit", "Source"]].notna().all(axis=None)
    assert "Mind this." in list(read(path, "Warnings")["Text"])
    assert "gadm.org/license" in read(path, "Sources")["Licence"][1]
    assert read(path, "Read me").set_index("Topic")["Text"]["Format version"] == FORMAT_VERSION


@pytest.mark.parametrize("synthetic", [False, True])
def test_every_sheet_is_formatted_and_marks_synthetic_data(synthetic, tmp_path):
    book = openpyxl.load_workbook(write(tmp_path, {"base": results_named(synthetic=synthetic)}))
    for sheet in book:
        assert ("SYNTHETIC" in (sheet["A2"].value or "")) == synthetic
        assert sheet.freeze_panes.endswith("4") and sheet.auto_filter.ref.startswith("A3")
    assert book["Regions"]["G4"].number_format == "#,##0.00"
    assert book["Regions"]["G8"].value is None


def test_text_is_never_a_formula_a_link_or_markup(tmp_path):
    odd = ["{=1+1}", "https://example.org", "007", "a\x00\x1b\nb", "<r><f>1</f>&</r>", "_x0041_"]
    path = write(tmp_path, {"base": results_named([*AWKWARD_NAMES, *odd, "😀" * 20_000])})
    *names, long = read(path, "Regions")["Name"]
    assert names == [*AWKWARD_NAMES, *odd]
    assert long == "😀" * 16_383 + "…"
    assert "<f>" not in xml_of(path) and "<hyperlink" not in xml_of(path)


def test_no_absolute_path_reaches_the_workbook(tmp_path):
    costs = tmp_path / "my private folder" / "costs.csv"
    costs.parent.mkdir()
    shutil.copy(WORKFLOW / "config/costs.csv", costs)
    results = results_named(warnings=[f"See {costs} (5 USD/kg).", r"C:\private\a.csv: odd."])
    results.table.loc[4, "reason"] = "/private/hourly/b.csv is missing."
    path = write(tmp_path, {"base": results}, costs=str(costs), wacc=str(costs))
    assert "private" not in xml_of(path) and tmp_path.name not in xml_of(path)
    assert list(read(path, "Warnings")["Text"]) == ["See costs.csv (5 USD/kg).", "a.csv: odd."]


def test_land_and_bias_are_among_the_settings_only_when_they_are_used(tmp_path):
    def settings(**keys):
        path = write(tmp_path, {"base": results_named(weather="/private/era5.nc")}, **keys)
        record = json.loads((tmp_path / "run.json").read_bytes())
        on_page = dict(provenance(record)["settings"])
        assert "private" not in xml_of(path) + str(on_page)
        return read(path, "Settings").set_index("Setting")["Value"], on_page

    for shown in settings():
        assert "land.preset" not in shown and "bias.min_coverage" not in shown
        assert "wind.classes" not in shown
    assert all("wind.classes" in shown for shown in settings(wind={"turbine": "by-class"}))
    layer = tmp_path / "private" / "parks.gpkg"
    layer.parent.mkdir()
    layer.touch()
    land = {"preset": "relaxed", "layers": {"protected": str(layer)}}
    bias = {"wind": "download", "wind_atlas_url": "https://private.example"}
    for shown in settings(land=land, bias=bias):
        assert (shown["land.preset"], shown["bias.wind"]) == ("relaxed", "download")


def test_more_rows_than_excel_holds_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 20)
    with pytest.raises(InputError, match="more than Excel holds"):
        write(tmp_path, {"base": results_named()})
