"""One small study on a folder of profiles, taken through the steps of a working day."""

import json
import os

import pandas as pd
import pytest
from PIL import Image
from support.studies import dates_of, read_regions_csv, small_study, snakemake


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    (folder / "rates.csv").write_text("country,wacc\nVNM,9%\nTHA,7%\n")
    results = small_study(folder, wacc="rates.csv")
    return folder, results, snakemake(folder)


def test_every_region_has_a_row_and_the_run_ends_with_a_summary(study):
    _, results, printed = study
    table = read_regions_csv(results)
    assert table["status"].tolist() == ["optimal"] * 3 + ["infeasible", "no_data"]
    assert table.loc["north", "name"] == "Miền Bắc"
    assert table["lcoh_usd_per_kg"].isna().tolist() == [False] * 3 + [True] * 2
    assert "3 of 5 regions solved" in printed and "stray" in printed
    assert "1 infeasible: Tiny (tiny)" in printed
    assert pd.read_csv(results / "base/countries.csv")["regions_solved"].tolist() == [1, 2]
    assert Image.open(results / "base/maps/lcoe.png").width > 1000


def test_the_record_names_inputs_versions_and_settings(study):
    record = json.loads((study[1] / "base/run.json").read_text(encoding="utf-8"))
    assert {"rates.csv", "hourly/north.csv"} <= {file["path"] for file in record["inputs"]}
    assert record["versions"]["pypsa"] and record["settings"]["demand"]["on_days"] == 84


def test_the_cheapest_network_is_saved_and_others_are_a_target_away(study):
    import pypsa

    folder, results, _ = study
    table = read_regions_csv(results)
    printed = snakemake(folder, "results/test/base/networks/south.nc", "verify", cores=1)
    cheapest = table["lcoh_usd_per_kg"].idxmin()
    for file, region in (("network.nc", cheapest), ("networks/south.nc", "south")):
        network = pypsa.Network(results / "base" / file)
        assert network.meta["region"] == region and len(network.generators_t.p) == 24 * 14
        assert network.meta["weather"] == table.loc[region, "weather"]
        built = table.loc[region, ["pv_mw", "wind_mw"]].sum()
        assert network.generators["p_nom_opt"].sum() == pytest.approx(built, rel=1e-4)
    assert pd.read_csv(results / "base/verify.csv")["agrees"].tolist() == [True] * 4
    assert "`lp` agrees" in printed


def test_a_rerun_with_no_change_does_nothing(study):
    assert "Nothing to be done" in snakemake(study[0])


@pytest.mark.parametrize(
    ("setting", "expected"), [("wac=0.07", "Did you mean `wacc`?"), ("wacc=short.csv", "VNM")]
)
def test_bad_input_stops_the_run_before_any_result_is_touched(study, setting, expected):
    folder, results, _ = study
    (folder / "short.csv").write_text("country,wacc\nTHA,7%\n")
    before = dates_of(results)
    assert expected in snakemake(folder, "--config", setting, fails=True)
    assert dates_of(results) == before


def test_a_table_replaced_by_an_older_file_sizes_the_plants_again_and_nothing_else(study):
    folder, results, _ = study
    before, profiles = read_regions_csv(results), dates_of(folder / "resources/profiles")
    (folder / "rates.csv").write_text("country,wacc\nVNM,5%\nTHA,7%\n")
    os.utime(folder / "rates.csv", (1e9, 1e9))
    printed = snakemake(folder, "results/test/base/regions.csv")
    stale = printed.partition("not up to date: ")[2].partition("\n")[0]
    assert "maps/lcoh.png" in stale and "report.html" in stale and "countries.csv" not in stale
    change = read_regions_csv(results)["lcoh_usd_per_kg"] - before["lcoh_usd_per_kg"]
    assert change["north"] < -0.5 and change["west"] == 0
    assert dates_of(folder / "resources/profiles") == profiles
