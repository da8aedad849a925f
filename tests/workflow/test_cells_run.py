"""The rules for cells and for exports, on made-up weather."""

import geopandas as gpd
import pandas as pd
import pytest
import rasterio
from PIL import Image
from support.studies import read_regions_csv, snakemake, write_config


def test_cells_and_exports_agree_with_the_regions(tmp_path):
    results = write_config(
        tmp_path, countries=["BRN"], regions="natural-earth", weather={"source": "synthetic"}
    )
    wanted = ["base/maps/cells.png", "base/regions.gpkg", "results.xlsx"]
    snakemake(tmp_path, *(f"results/test/{name}" for name in wanted))
    regions, cells = read_regions_csv(results), pd.read_csv(results / "base/cells.csv")
    assert set(cells) == {"cell", "lon", "lat", "region", *regions}
    assert cells["area_km2"].sum() == pytest.approx(regions["area_km2"].sum(), rel=1e-4)
    assert set(cells["status"]) == {"optimal"} and cells["weather"].str.contains("synthetic").all()
    with rasterio.open(results / "base/cells.tif") as raster:
        pixels = [bands[0] for bands in raster.sample(cells[["lon", "lat"]].to_numpy())]
    assert pixels == pytest.approx(list(cells["lcoh_usd_per_kg"]))
    with Image.open(results / "base/maps/cells.png") as image:
        assert "SYNTHETIC" in image.info["Description"]

    sheet = pd.read_excel(results / "results.xlsx", "Regions", header=2, engine="calamine")
    lcoh = pytest.approx(list(regions["lcoh_usd_per_kg"]))
    assert list(gpd.read_file(results / "base/regions.gpkg")["lcoh_usd_per_kg"]) == lcoh
    assert list(sheet["LCOH (USD/kg)"]) == lcoh
