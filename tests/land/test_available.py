import math

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pytest import approx
from rasterio.transform import from_origin
from shapely import LineString, Point, box
from support.layers import (
    FARMLAND,
    FOREST,
    GRASS,
    PLACES,
    SEA,
    URBAN,
    WATER,
    WETLAND,
    Place,
    available,
    open_km2,
    removed_km2,
    write_raster,
)

from h2map.analyses.potential.land_table import cell_shares, land_table
from h2map.errors import InputError
from h2map.land import rasters

pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning:rasterio")

HANOI = Place(*PLACES["Hanoi"])
FORESTS = {"forest": {"classes": "forest"}}


@pytest.fixture(params=PLACES)
def place(request):
    return Place(*PLACES[request.param])


def wood(x, y):
    return np.where(np.hypot(x, y) < 5e3, FOREST, GRASS)


def test_areas_of_classes_and_shapes(place, tmp_path):
    park = place.vector(tmp_path / "park.gpkg", Point(5e3, 0).buffer(3e3, quad_segs=64))
    layers = {**FORESTS, "park": {"file": park, "technologies": "wind"}}
    land = available(place.regions(), cover=place.raster(tmp_path / "c.tif", wood), layers=layers)
    both = Point(0, 0).buffer(5, quad_segs=64) | Point(5, 0).buffer(3, quad_segs=64)
    assert land.pieces["area_km2"].sum() == approx(400, rel=1e-4)
    assert removed_km2(land, "forest") == approx(25 * math.pi, rel=0.01)
    assert removed_km2(land, "park", "wind") == approx(9 * math.pi, rel=0.01)
    assert 400 - open_km2(land, "wind") == approx(both.area, rel=0.01)
    assert open_km2(land, "either") == open_km2(land) == approx(400 - 25 * math.pi, rel=0.005)


def test_buffers_of_shapes_are_true_distances(place, tmp_path):
    point = place.vector(tmp_path / "point.geojson", Point(0, 0))
    line = place.vector(tmp_path / "line.shp", LineString([(-3e3, -4e3), (3e3, 4e3)]), crs=3857)
    outside = place.vector(tmp_path / "outside.gpkg", Point(11e3, 0))
    layers = {
        "point": {"file": point, "buffer_m": {"pv": 2000, "wind": 3000}},
        "line": {"file": line, "buffer_m": 250},
        "near": {"file": point, "buffer_m": 5000, "keep": True},
        "outside": {"file": outside, "buffer_m": 4000},
    }
    land = available(place.regions(), layers=layers, tile_deg=0.1)
    segment = 16 * math.acos(1 / 4) - math.sqrt(15)
    assert removed_km2(land, "point") == approx(4 * math.pi, rel=0.02)
    assert removed_km2(land, "point", "wind") == approx(9 * math.pi, rel=0.02)
    assert removed_km2(land, "line") == approx(10 * 0.5 + math.pi / 16, rel=0.02)
    assert 400 - removed_km2(land, "near") == approx(25 * math.pi, rel=0.02)
    assert removed_km2(land, "outside") == approx(segment, rel=0.02)


@pytest.mark.parametrize("buffer_m", [200, 250, 1000])
def test_buffers_of_classes_are_true_distances(place, tmp_path, buffer_m):
    """Ponds of one pixel each, scattered so that the rounding of their rings averages out."""
    values = np.full((260, 260), GRASS)
    spots = np.mgrid[34:220:26, 34:220:26] + np.random.default_rng(0).integers(0, 5, (2, 8, 8))
    values[*spots] = WATER
    corner = from_origin(-13e3, 13e3, 101.7, 101.7)
    cover = write_raster(tmp_path / "c.tif", values, corner, place.crs, "uint8")
    layers = {"water": {"classes": "water", "buffer_m": buffer_m}}
    region = place.regions(a=box(-12e3, -12e3, 12e3, 12e3))
    land = available(region, cover=cover, layers=layers, tile_deg=0.2)
    each_m2 = 101.7**2 + 4 * 101.7 * buffer_m + math.pi * buffer_m**2
    assert removed_km2(land, "water") == approx(64 * each_m2 / 1e6, rel=0.02)


@pytest.mark.parametrize("crs", [4326, 3857, "ESRI:54008"])
def test_slopes_are_true_in_any_crs(place, tmp_path, crs):
    """In this bowl the slope grows by 1% with each kilometre from the middle."""
    bowl = place.raster(tmp_path / "h.tif", lambda x, y: (x**2 + y**2) / 2e5, crs, size=400)
    layers = {"slope": {"max_slope_percent": {"pv": 5, "wind": 8}}}
    land = available(place.regions(), elevation=bowl, layers=layers)
    assert open_km2(land) == approx(25 * math.pi, rel=0.01)
    assert open_km2(land, "wind") == approx(64 * math.pi, rel=0.01)


def test_a_buffer_around_steep_land_on_two_scenes(tmp_path):
    for name, part in {"w": (-13e3, -13e3, 0, 13e3), "e": (0, -13e3, 13e3, 13e3)}.items():
        path = tmp_path / f"{name}.tif"
        HANOI.raster(path, lambda x, y: (x**2 + y**2) / 2e5, HANOI.crs, part, size=600)
    layers = {"slope": {"max_slope_percent": 8, "buffer_m": 1000}}
    land = available(HANOI.regions(), elevation=str(tmp_path), layers=layers)
    assert open_km2(land) == approx(49 * math.pi, rel=0.02)


@pytest.mark.parametrize("crs", [32648, 3857, 3035])
def test_land_cover_in_another_crs(tmp_path, crs):
    cover = HANOI.raster(tmp_path / "c.tif", wood, crs, size=500)
    land = available(HANOI.regions(), cover=cover, layers=FORESTS)
    assert removed_km2(land, "forest") == approx(25 * math.pi, rel=0.01)


def test_a_raster_without_a_crs_is_refused(tmp_path):
    corner = from_origin(105, 22, 1, 1)
    cover = write_raster(tmp_path / "c.tif", np.full((2, 2), GRASS), corner, None)
    with pytest.raises(InputError, match=r"c\.tif has no coordinate"):
        available(HANOI.regions(), cover=cover, layers=FORESTS)


def gap_settings(kind, folder):
    """Layers that exclude nothing, and have no data for the eastern quarter of the region."""
    path, west = folder / "layer.tif", (-13e3, -13e3, 5e3, 13e3)
    if kind == "extent":
        far = HANOI.vector(folder / "far.gpkg", box(-30e3, 0, -20e3, 1e3))
        east = HANOI.shapes(Point(5e3, 0)).x[0]
        return {"layers": {"far": {"file": far, "extent": (100, 20, east, 22)}}}
    if kind == "height":
        heights = HANOI.raster(path, lambda x, y: np.where(x > 5e3, -32768, 10))
        return {"elevation": heights, "layers": {"slope": {"max_slope_percent": 5}}}
    if kind == "part":
        return {"cover": HANOI.raster(path, lambda x, y: GRASS, box=west), "layers": FORESTS}
    value, nodata = {"nodata": (FOREST, FOREST), "nan": (np.nan, None), "code": (10, None)}[kind]
    cover = HANOI.raster(path, lambda x, y: np.where(x > 5e3, value, GRASS), nodata=nodata)
    return {"cover": cover, "layers": FORESTS}


@pytest.mark.parametrize("kind", ["nodata", "nan", "code", "part", "height", "extent"])
def test_missing_data_never_passes_silently(kind, tmp_path):
    settings = gap_settings(kind, tmp_path)
    with pytest.raises(InputError, match=r"no data for 25% of a\..*land\.missing"):
        available(HANOI.regions(), **settings)
    for missing, left_km2 in {"exclude": 300, "allow": 400}.items():
        land = available(HANOI.regions(), missing=missing, **settings)
        assert open_km2(land) == approx(left_km2, rel=0.01)
        assert "25% of a" in land.notes["warnings"][0]


def test_a_gap_that_is_excluded_anyway_only_warns(tmp_path):
    cover = HANOI.raster(tmp_path / "c.tif", lambda x, y: np.where(x > 4e3, SEA, GRASS))
    heights = gap_settings("height", tmp_path)["elevation"]
    settings = {"preset": "moderate", "without": "protected", "cover": cover, "elevation": heights}
    land = available(HANOI.regions(), **settings)
    assert open_km2(land) == approx(280, rel=0.01)
    assert "without protected" in land.notes["warnings"][0]
    assert "exclude that land anyway" in land.notes["warnings"][1]


def test_a_raster_that_ends_at_the_region_has_no_gap(tmp_path):
    corner = from_origin(105.7, 21.2, 0.001, 0.001)
    cover = write_raster(tmp_path / "c.tif", np.full((300, 300), GRASS), corner)
    table = {"region": ["a"], "country": "VNM"}
    regions = gpd.GeoDataFrame(table, geometry=[box(105.7, 20.9, 106, 21.2)], crs=4326)
    land = available(regions, cover=cover, layers=FORESTS)
    assert land.notes["warnings"] == []
    assert land.pieces["pv_area_km2"].equals(land.pieces["area_km2"])


def test_a_legend_names_the_codes_of_own_land_cover(tmp_path):
    cover = HANOI.raster(tmp_path / "c.tif", lambda x, y: np.where(x > 0, 0, 7))
    named = available(HANOI.regions(), cover=cover, layers=FORESTS, legend={"forest": 0, "b": 7})
    coded = available(HANOI.regions(), cover=cover, layers={"forest": {"classes": 0}}, legend=None)
    assert open_km2(named) == open_km2(coded) == approx(200, rel=0.01)


def test_tiny_and_overlapping_regions(tmp_path):
    shapes = {"wood": box(10, 10, 30, 30), "field": box(7e3, 10, 7.02e3, 30)}
    regions = HANOI.regions(**shapes, around=box(-1e3, -1e3, 1e3, 1e3))
    land = available(regions, cover=HANOI.raster(tmp_path / "c.tif", wood), layers=FORESTS)
    areas = land.pieces.groupby("region")["pv_area_km2"].sum()
    assert areas.to_dict() == approx({"wood": 0, "field": 4e-4, "around": 0}, rel=1e-3)


def test_buffers_reach_across_the_antimeridian(tmp_path):
    place = Place(179.9, -16.5)
    point = place.vector(tmp_path / "p.gpkg", Point(11e3, 0))
    layers = {"p": {"file": point, "buffer_m": 4000, "extent": (-180, -90, 180, 90)}}
    land = available(place.regions(), layers=layers)
    assert removed_km2(land, "p") == approx(16 * math.acos(1 / 4) - math.sqrt(15), rel=0.02)


@pytest.mark.parametrize(
    ("preset", "pv", "wind"),
    [
        ("relaxed", 280, 280),
        ("moderate", 120, 240),
        ("restricted", 100, 200),
        ("south-asia", 120, 240),
        ("urban", 20, 0),
    ],
)
def test_presets(tmp_path, preset, pv, wind):
    """Stripes of 40 km² each, of which one is a park. Their northern halves slope by 10%."""
    stripes = np.array([WATER, URBAN, FOREST, FARMLAND, WETLAND, *[GRASS] * 5])
    classes = HANOI.raster(
        tmp_path / "c.tif", lambda x, y: stripes[(x // 2e3 + 5).astype(int).clip(0, 9)], HANOI.crs
    )
    heights = HANOI.raster(tmp_path / "h.tif", lambda x, y: y.clip(0) / 10, HANOI.crs, size=1300)
    park = HANOI.vector(tmp_path / "park.gpkg", box(8e3, -11e3, 11e3, 11e3))
    layers = None if preset == "urban" else {"protected": park}
    land = available(
        HANOI.regions(), preset=preset, cover=classes, elevation=heights, layers=layers
    )
    assert (open_km2(land), open_km2(land, "wind")) == approx((pv, wind), rel=0.02)
    assert not land.notes["synthetic"] and "synthetic" not in land.notes["land"]


def test_small_patches_are_dropped(tmp_path):
    values = np.full((260, 260), FOREST)
    values[60:200:10, 60:62] = values[60:200:10, 100:103] = GRASS
    cover = write_raster(tmp_path / "c.tif", values, from_origin(-13e3, 13e3, 100, 100), HANOI.crs)
    land = available(HANOI.regions(), cover=cover, layers=FORESTS, min_patch_ha=2.5)
    assert open_km2(land) == approx(14 * 0.03, rel=0.02)
    assert removed_km2(land, "small_patches") == approx(14 * 0.02, rel=0.02)


def test_workers_tiles_and_blocks_change_nothing(monkeypatch):
    regions = HANOI.regions(a=box(-5e3, -20e3, 10e3, 20e3), b=box(10e3, -20e3, 25e3, 20e3))
    settings = {"preset": "indonesia", "source": "synthetic", "without": ["forest", "farmland"]}
    one = available(regions, **settings)
    small = available(regions, tile_deg=0.25, workers=2, **settings)
    monkeypatch.setattr(rasters, "BLOCK", 250)
    alone = available(regions, tile_deg=0.25, **settings)
    assert alone.pieces["pv_area_km2"].to_numpy() == approx(small.pieces["pv_area_km2"], abs=0.05)
    assert 0 < open_km2(one) < 1190
    assert open_km2(small) == approx(open_km2(one), abs=2)
    assert small.removed["removed_km2"].to_numpy() == approx(one.removed["removed_km2"], abs=2)
    assert one.notes["synthetic"] and "synthetic" in one.notes["land"]


@pytest.mark.parametrize("seed", range(4))
def test_areas_add_up(seed):
    rng = np.random.default_rng(seed)
    place = Place(rng.uniform(-170, 170), rng.uniform(-65, 65))
    hulls = shapely.convex_hull(shapely.multipoints(rng.normal(0, 30e3, (2, 6, 2))))
    regions = place.regions(a=hulls[0], b=hulls[1]).assign(country=["THA", "LAO"])
    land = available(regions, preset="moderate", source="synthetic", seed=seed, resolution_m=1000)
    total, pv, wind, either = land.pieces.filter(like="area_km2").to_numpy().T
    assert (pv >= 0).all() and (pv <= wind).all() and (wind == either).all()
    assert (either <= total).all()
    table = land_table(land.pieces, land.removed, regions)
    alone = table.filter(like="removed_by_")
    assert table["area_km2"].sum() == approx(2 * total.sum())
    assert table["available_km2"].sum() == approx(pv.sum() + wind.sum())
    assert (alone.max(axis=1) <= table["removed_km2"] + 1e-6).all()
    assert (alone.sum(axis=1) >= table["removed_km2"] - 1e-6).all()

    overlap = land.pieces[["region", "cell", "area_km2"]]
    assert land_table(overlap, None, regions)["available_share"].tolist() == [1] * 4
    assert (cell_shares(overlap) == 1).all(axis=None)
