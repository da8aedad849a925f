import geopandas as gpd
import pandas as pd
import pytest
import shapely
from support.studies import snakemake, write_config


def test_the_target_runs_with_land_and_a_grid_and_scenarios_share_the_slow_steps(tmp_path):
    line = shapely.LineString([(114, 3.9), (115.5, 5.2)])
    gpd.GeoSeries([line], crs=4326).to_crs(32650).to_file(tmp_path / "grid.gpkg")
    results = write_config(
        tmp_path,
        countries=["BRN"],
        regions="natural-earth",
        weather={"source": "synthetic", "resolution_deg": 0.6},
        land={"preset": "moderate", "source": "synthetic", "resolution_m": 1000},
        maps={"dpi": 100},
        potential={"distances": {"grid": "grid.gpkg"}},
        scenarios={"near": {"potential": {"connection": {"max_grid_km": 20}}}},
    )
    snakemake(tmp_path, "--", "potential")
    for shared in "pieces/*/plants.parquet", "plants/test/*/distances.parquet":
        assert len(list(tmp_path.glob(f"resources/{shared}"))) == 1
    base, near = (pd.read_csv(results / name / "potential/sites.csv") for name in ("base", "near"))
    assert 0 < near["area_km2"].sum() < base["area_km2"].sum()
    assert base["weather"].str.contains("synthetic").all()
    bands = pd.read_csv(results / "near/potential/bands.csv")
    assert bands["generation_mwh"].sum() == pytest.approx(near["generation_mwh"].sum())
    hydrogen = pd.read_csv(results / "base/potential/hydrogen_supply.csv")
    used = hydrogen["pv_land_km2"] + hydrogen["wind_land_km2"]
    assert used.sum() > 0
    assert (used <= hydrogen["available_km2"] * (1 + 1e-8)).all()
    assert "Supply curves of hydrogen" in (results / "report.html").read_text(encoding="utf-8")
    assert "Nothing to be done" in snakemake(tmp_path, "results/test/report.html")
