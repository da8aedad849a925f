"""The optional targets, from one run on synthetic weather and land."""

import re

import geopandas as gpd
import openpyxl
import pandas as pd
import pytest
import rasterio
import shapely
from PIL import Image
from support.studies import read_regions_csv, snakemake, write_config

STUDY = {
    "countries": ["BRN"],
    "regions": "natural-earth",
    "weather": {"source": "synthetic", "resolution_deg": 0.6},
    "land": {"preset": "moderate", "source": "synthetic", "resolution_m": 1000},
    "maps": {"dpi": 60},
    "potential": {"distances": {"grid": "grid.gpkg"}},
    "finance": {"draws": 200, "hydrogen": {"draws": 200}},
}
CASH_FLOW = "base/finance/hydrogen_cashflows/BRN-1181.xlsx"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("targets")
    line = shapely.LineString([(114, 3.9), (115.5, 5.2)])
    gpd.GeoSeries([line], crs=4326).to_crs(32650).to_file(folder / "grid.gpkg")
    write_config(folder, **STUDY)
    targets = ("potential", "finance", "cells", "exports", f"results/test/{CASH_FLOW}")
    assert "The weather is synthetic" in snakemake(folder, *targets)
    return folder


@pytest.fixture
def results(folder):
    return folder / "results" / "test"


def test_synthetic_data_is_marked_in_every_output(results):
    assert read_regions_csv(results)["pv_flh"].dropna().between(0.12 * 8760, 0.2 * 8760).all()
    tables, figures = list(results.rglob("*.csv")), list(results.rglob("*.png"))
    assert len(tables) > 10 and len(figures) > 10
    for path in tables:
        assert pd.read_csv(path)["weather"].str.contains("synthetic w.*land: .*synthetic").all()
    for path in figures:
        with Image.open(path) as image:
            assert "SYNTHETIC" in image.info["Description"], path
    for name in ("base/run.json", "report.html"):
        assert "synthetic" in (results / name).read_text(encoding="utf-8")


def test_cells_and_exports_agree_with_the_regions(results):
    regions, cells = read_regions_csv(results), pd.read_csv(results / "base/cells.csv")
    assert set(cells) == {"cell", "lon", "lat", "region", *regions}
    assert cells["area_km2"].sum() == pytest.approx(regions["area_km2"].sum(), rel=1e-4)
    with rasterio.open(results / "base/cells.tif") as raster:
        pixels = [bands[0] for bands in raster.sample(cells[["lon", "lat"]].to_numpy())]
    assert pixels == pytest.approx(list(cells["lcoh_usd_per_kg"]), nan_ok=True)
    assert cells["lcoh_usd_per_kg"].notna().any()

    sheet = pd.read_excel(results / "results.xlsx", "Regions", header=2, engine="calamine")
    lcoh = pytest.approx(list(regions["lcoh_usd_per_kg"]), nan_ok=True)
    assert list(gpd.read_file(results / "base/regions.gpkg")["lcoh_usd_per_kg"]) == lcoh
    assert list(sheet["LCOH (USD/kg)"]) == lcoh


def test_the_same_land_reaches_the_plants_the_sites_and_the_hydrogen_curve(results):
    land, sites, bands, hydrogen = (
        pd.read_csv(results / f"base/potential/{name}.csv")
        for name in ("land", "sites", "bands", "hydrogen_supply")
    )
    regions = read_regions_csv(results)
    assert land["available_share"].between(0, 1, inclusive="neither").all()
    assert land["area_km2"].sum() == pytest.approx(2 * regions["area_km2"].sum(), rel=1e-3)
    pv_km2 = sites.loc[sites["technology"] == "pv", "area_km2"].sum()
    assert pv_km2 == pytest.approx(regions["pv_area_km2"].sum())
    assert bands["generation_mwh"].sum() == pytest.approx(sites["generation_mwh"].sum())
    pieces = hydrogen.groupby(["region", "cell"]).sum(numeric_only=True)
    assert pieces["pv_land_km2"].sum() > 0
    for used in ("pv_land_km2", "wind_land_km2"):
        assert (pieces[used] <= pieces["available_km2"] * (1 + 1e-8)).all()


def test_plants_are_financed(results):
    table = pd.read_csv(results / "base/finance/hydrogen.csv").dropna(subset="lcoh_usd_per_kg")
    assert len(table) and (table["bankable_price_usd_per_kg"] > table["lcoh_usd_per_kg"]).all()
    assert openpyxl.load_workbook(results / CASH_FLOW)["Results"]["A1"].value.endswith("Belait")


def test_the_report_keeps_its_chapters(folder, results):
    page = (results / "report.html").read_text(encoding="utf-8")
    for title in (
        "Potential and supply curves",
        "Bankable sites",
        "Bankable price",
        "Weather cells",
    ):
        assert title in page
    assert "Nothing to be done" in snakemake(folder, "results/test/report.html")


def test_scenarios_and_new_costs_share_the_slow_steps(folder):
    near = {"potential": {"connection": {"max_grid_km": 20}}}
    write_config(folder, **STUDY, scenarios={"near": near, "dear": {"wacc": 0.1}})
    plan = snakemake(folder, "potential", "--dry-run")
    jobs = dict(re.findall(r"^(\w+) +(\d+)$", plan, flags=re.MULTILINE))
    assert (jobs["find_plots"], jobs["size_pieces"]) == ("2", "1")
    assert not {"exclude_land", "convert_weather", "measure_distances"} & set(jobs)
    write_config(folder, **STUDY)
