import pandas as pd
from pytest import approx
from support.studies import read_regions_csv, small_study, snakemake


def test_excluded_land_reaches_the_table_the_map_and_the_plants(tmp_path):
    land = {"preset": "moderate", "source": "synthetic", "resolution_m": 2000}
    results = small_study(tmp_path, land=land)
    wanted = ("potential/land.csv", "potential/land.svg", "regions.csv")
    snakemake(tmp_path, *(f"results/test/base/{name}" for name in wanted), cores=1)
    table = pd.read_csv(results / "base" / "potential" / "land.csv")
    assert table["country"].tolist() == ["THA", "THA", "VNM", "VNM"]
    assert table["available_share"].between(0, 1, inclusive="neither").all()
    assert table["weather"].str.contains("land: moderate .synthetic").all()
    assert table["area_km2"].sum() == approx(2 * read_regions_csv(results)["area_km2"].sum(), 1e-3)
    assert "SYNTHETIC" in (results / "base" / "potential" / "land.svg").read_text(encoding="utf-8")
