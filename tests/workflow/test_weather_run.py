"""The workflow from weather, made up and real, and on real profiles."""

import pandas as pd
import pytest
from PIL import Image
from support.studies import read_regions_csv, snakemake, write_config

TABLE = "results/test/base/regions.csv"


def test_synthetic_weather_is_marked_in_every_output(tmp_path):
    import pypsa

    results = write_config(
        tmp_path, countries=["BRN"], regions="natural-earth", weather={"source": "synthetic"}
    )
    assert "synthetic" in snakemake(tmp_path).lower()
    assert read_regions_csv(results)["pv_flh"].between(0.12 * 8760, 0.2 * 8760).all()
    for path in results.rglob("*.csv"):
        assert pd.read_csv(path)["weather"].str.contains("synthetic").all(), path
    for path in results.rglob("*.png"):
        assert "SYNTHETIC" in Image.open(path).info["Description"], path
    assert "synthetic" in pypsa.Network(results / "base/network.nc").meta["weather"]
    assert "synthetic" in (results / "base/run.json").read_text(encoding="utf-8")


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
