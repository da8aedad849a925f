"""The workflow on real weather, and on real profiles."""

import pandas as pd
import pytest
from support.studies import read_regions_csv, snakemake, write_config

TABLE = "results/test/base/regions.csv"


def test_real_era5_gives_the_results_of_plain_atlite_and_pypsa(tmp_path, reference_data):
    berlin = reference_data / "berlin"
    results = write_config(
        tmp_path,
        regions={"source": str(berlin / "regions.geojson")},
        weather={"source": str(berlin / "era5-2017.nc")},
        wacc=0.07,
    )
    assert "albedo" in snakemake(tmp_path, TABLE)
    expected = pd.read_csv(berlin / "expected.csv", index_col="region")
    pd.testing.assert_frame_equal(
        read_regions_csv(results)[expected.columns], expected, rtol=0.005, check_dtype=False
    )


def test_real_profiles_solve_indonesia(tmp_path, reference_data):
    folder = reference_data / "indonesia"
    results = write_config(
        tmp_path, regions=str(folder / "provinces.geojson"), profiles=str(folder / "profiles")
    )
    assert "ID-KU" in snakemake(tmp_path, TABLE)
    table = read_regions_csv(results)
    assert table["status"].value_counts().to_dict() == {"optimal": 32, "no_data": 1}
    assert table.loc["ID-SR", "status"] == "no_data"
    assert table.loc["ID-JB", "lcoh_usd_per_kg"] == pytest.approx(5.936527, rel=1e-5)
