"""Time and memory of land exclusion at 100 m with the preset `moderate`.

    python benchmarks/land.py [--folder DIR] [--countries KHM LAO]

The layers are made up, but have the size and layout of the real ones: one file of land cover over
the whole box, a tile of elevation for each square degree, and detailed protected areas. They stay
in the folder for the next run.
"""

import argparse
import itertools
import math
import shutil
from pathlib import Path

import geopandas as gpd
import numpy as np
import rasterio
import shapely
from measure import ROOT, machine, run_workflow, size_mb
from rasterio import Affine
from support.studies import write_config

from h2map.config.regions import STUDY_COUNTRIES, RegionSettings
from h2map.files import atomic
from h2map.land.synthetic import synthetic_scene
from h2map.regions.build import build_regions
from h2map.tables.stored import read_parquet

COVER_PER_DEG, HEIGHTS_PER_DEG = 1008, 1200
KM2_PER_PARK, POINTS_PER_PARK = 1000, 500


def pattern(kind: str, size: int) -> np.ndarray:
    """The square degree that every other repeats, with noise so that it packs like real data."""
    values = synthetic_scene(kind, 0, 100).read((slice(85_000, 85_000 + size), slice(0, size)))
    rng = np.random.default_rng(0)
    if kind == "slope":
        return values + rng.normal(0, 1, values.shape).astype(np.float32)
    speckled = rng.random(values.shape) < 0.1
    values[speckled] = rng.choice([20, 30, 40, 50, 112, 122], speckled.sum())
    return values.astype(np.uint8)


def write_cover(path: Path, squares: list[tuple[int, int]]) -> None:
    """One tiled file, in which only the squares with land take time to write."""
    size, values = COVER_PER_DEG, pattern("cover", COVER_PER_DEG)
    (west, south), (east, north) = np.min(squares, axis=0), np.max(squares, axis=0) + 1
    corner = Affine(1 / size, 0, west, 0, -1 / size, north)
    layout = {"tiled": True, "compress": "lzw", "sparse_ok": True}
    shape = (east - west) * size, (north - south) * size
    with (
        atomic(path) as draft,
        rasterio.open(draft, "w", "GTiff", *shape, 1, "EPSG:4326", corner, "uint8", **layout) as f,
    ):
        for x, y in squares:
            top, left = (north - 1 - y) * size, (x - west) * size
            f.write(values, 1, window=((top, top + size), (left, left + size)))


def write_heights(folder: Path, squares: list[tuple[int, int]]) -> None:
    """Copies of one compressed tile, each moved to its place."""
    size, first = HEIGHTS_PER_DEG, folder.with_suffix(".tif")
    layout = {"tiled": True, "blockxsize": 2048, "blockysize": 2048, "compress": "deflate"}
    place = "EPSG:4326", Affine.scale(1 / size, -1 / size)
    with rasterio.open(
        first, "w", "GTiff", size, size, 1, *place, "float32", predictor=3, **layout
    ) as file:
        file.write(pattern("slope", size), 1)
    folder.mkdir(exist_ok=True)
    for x, y in squares:
        with rasterio.open(shutil.copy(first, folder / f"{x}_{y}.tif"), "r+") as file:
            file.transform = Affine(1 / size, 0, x - 0.5 / size, 0, -1 / size, y + 1 + 0.5 / size)
    first.unlink()


def write_parks(path: Path, regions: gpd.GeoDataFrame) -> None:
    rng = np.random.default_rng(0)
    counts = np.ceil(regions["area_km2"] / KM2_PER_PARK).astype(int)
    middles = shapely.get_coordinates(regions.sample_points(counts, rng=0))
    angle = np.linspace(0, 2 * np.pi, POINTS_PER_PARK, endpoint=False)
    radius = rng.lognormal(-3.5, 0.8, (len(middles), 1)) * rng.uniform(0.9, 1.1, POINTS_PER_PARK)
    rings = middles[:, None] + radius[..., None] * np.column_stack([np.cos(angle), np.sin(angle)])
    gpd.GeoSeries(shapely.polygons(rings), crs=4326).to_file(path)


def make_layers(folder: Path, countries: list[str]) -> None:
    regions, _ = build_regions(RegionSettings(source="natural-earth"), countries)
    west, south, east, north = map(math.floor, regions.total_bounds)
    corners = list(itertools.product(range(west - 1, east + 2), range(south - 1, north + 2)))
    boxes = [shapely.box(x - 0.01, y - 0.01, x + 1.01, y + 1.01) for x, y in corners]
    touched = np.unique(shapely.STRtree(boxes).query(regions.geometry, "intersects")[1])
    squares = [corners[index] for index in touched]
    write_parks(folder / "parks.gpkg", regions)
    write_heights(folder / "heights", squares)
    write_cover(folder / "cover.tif", squares)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--folder", type=Path, default=ROOT / "resources" / "benchmark-land")
    parser.add_argument("--countries", nargs="+", default=list(STUDY_COUNTRIES))
    given = parser.parse_args()
    folder = given.folder.resolve() / "-".join(given.countries)
    folder.mkdir(parents=True, exist_ok=True)
    print(machine())
    if not (folder / "cover.tif").exists():
        make_layers(folder, given.countries)
    files = {"cover": "cover.tif", "elevation": "heights", "layers": {"protected": "parks.gpkg"}}
    write_config(
        folder,
        countries=given.countries,
        regions={"source": "natural-earth"},
        weather={"source": "synthetic"},
        land={"preset": "moderate", **files},
    )
    shutil.rmtree(folder / "resources" / "land", ignore_errors=True)
    run = run_workflow(folder, "--until", "exclude_land")
    pieces, _ = read_parquet(next(folder.glob("resources/land/*/available.parquet")))
    tiles, parks = len(list(folder.glob("heights/*"))), len(gpd.read_file(folder / "parks.gpkg"))
    print(
        f"{pieces['area_km2'].sum():,.0f} km², {tiles} tiles of elevation, {parks:,} protected "
        f"areas, {size_mb(folder):,.0f} MB of made-up layers\n\n{run.table()}"
    )


if __name__ == "__main__":
    main()
