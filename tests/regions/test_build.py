import shutil

import geopandas as gpd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely import Point, Polygon, box
from support.studies import write_geojson

from h2map.config.regions import STUDY_COUNTRIES, RegionSettings
from h2map.errors import InputError
from h2map.regions import build
from h2map.regions.shapes import area_km2, outlines
from h2map.regions.store import read_regions, write_regions

TWO = [("a", "Huế", "VNM", (107, 0, 108, 1)), ("b", "Loei", "Thailand", (101, 17, 102, 18))]


def regions_of(path, countries=None, **settings):
    return build.build_regions(RegionSettings(source=str(path), **settings), countries)


def test_the_shipped_provinces_cover_the_study():
    regions, source = regions_of("natural-earth", STUDY_COUNTRIES)
    assert (len(regions), source.label, source.warnings) == (371, "Natural Earth", ())
    thailand = regions.loc[regions["country"] == "THA", "area_km2"].sum()
    assert thailand == pytest.approx(513_120, rel=0.01)
    light = outlines(regions)
    assert light.is_valid.all() and not light.is_empty.any()


def test_natural_earth_says_what_it_lacks():
    with pytest.raises(InputError, match=r"only level 1.*gadm"):
        regions_of("natural-earth", ["THA"], level=2)
    with pytest.raises(InputError, match=r"no region of GHA.*gadm"):
        build.list_regions(RegionSettings(source="natural-earth"), ["GHA", "THA"])


@given(st.floats(-170, 150), st.floats(-80, 60), st.floats(0.001, 20))
def test_areas_count_islands_and_leave_out_lakes(west, south, size):
    land = Point(west, south).buffer(size / 2, 2).difference(Point(west, south).buffer(size / 9))
    shape = gpd.GeoSeries(
        [land | box(west + size, south, west + 1.4 * size, south + size)], crs=4326
    )
    expected = shape.segmentize(0.05).to_crs(6933).area[0] / 1e6
    assert area_km2(shape)[0] == pytest.approx(expected, rel=1e-6)


def test_regions_come_back_from_their_file(tmp_path):
    regions, source = regions_of(write_geojson(tmp_path / "r.geojson", TWO))
    assert list(regions["country"]) == ["VNM", "THA"]
    assert regions["area_km2"][0] == pytest.approx(111.319 * 110.574, rel=1e-3)
    write_regions(regions, source, tmp_path / "r.parquet")
    again, its_source = read_regions(tmp_path / "r.parquet")
    assert again.equals(regions) and its_source == source


@pytest.mark.parametrize("form", ["utf-16", "utf-8-sig", "gpkg", "zip"])
def test_every_form_of_a_file_gives_the_same_regions(tmp_path, form):
    clean = write_geojson(tmp_path / "clean.geojson", TWO)
    projected = gpd.read_file(clean).to_crs(3857).rename(columns={"id": "ID", "name": "NAME"})
    if form == "gpkg":
        projected.to_file(path := tmp_path / "r.gpkg")
    elif form == "zip":
        (tmp_path / "pack" / "inner").mkdir(parents=True)
        projected.to_file(tmp_path / "pack" / "inner" / "r.shp")
        path = shutil.make_archive(tmp_path / "r", "zip", tmp_path / "pack")
    else:
        path = write_geojson(tmp_path / "r.geojson", TWO, form)
    regions, expected = regions_of(path)[0], regions_of(clean)[0]
    assert regions[["region", "name", "country"]].equals(expected[["region", "name", "country"]])
    assert list(regions["area_km2"]) == pytest.approx(list(expected["area_km2"]))


def test_shapes_are_repaired_and_ids_kept_unique(tmp_path):
    bow_tie = Polygon([(100, 0), (101, 1), (101, 0), (100, 1)])
    features = [
        ("?", "One", "THA", bow_tie),
        ("?", "Two", "THA", (102, 0, 103, 1)),
        (7, "Isles", "THA", (104, 0, 105, 1)),
        (7, "Isles", "THA", (106, 0, 107, 1)),
        ("dot", "Dot", "THA", Point(100, 5)),
    ]
    regions, source = regions_of(write_geojson(tmp_path / "r.geojson", features))
    assert list(regions["region"]) == ["?-1", "?-2", "7", "dot"]
    assert list(regions["area_km2"] / regions["area_km2"][1]) == pytest.approx([0.5, 1, 2, 0], 1e-3)
    assert regions.is_valid.all() and len(source.warnings) == 3


def test_a_file_of_one_country_needs_no_country_column(tmp_path):
    gpd.GeoDataFrame({"Name": ["x"]}, geometry=[box(0, 0, 1, 1)], crs=4326).to_file(
        path := tmp_path / "r.gpkg"
    )
    assert regions_of(path, ["GHA"])[0].loc[0, ["region", "country"]].tolist() == ["x", "GHA"]
    with pytest.raises(InputError, match="no column `country`"):
        regions_of(path)


def test_the_antimeridian_is_refused_until_one_side_is_clipped(tmp_path):
    shape = box(178, -18, 180, -17).union(box(-180, -18, -179, -17))
    path = write_geojson(tmp_path / "r.geojson", [("f", "Northern", "FJI", shape)])
    with pytest.raises(InputError, match=r"antimeridian \(Northern\)"):
        regions_of(path)
    assert regions_of(path, clip=(0, -90, 180, 90))[0].total_bounds[0] == 178


@pytest.mark.parametrize(
    ("features", "countries", "expected"),
    [
        ([("a", "A", "Narnia", (0, 0, 1, 1))], None, "feature 1: 'Narnia' is not a known country"),
        ([("a", "A", "THA", (5e5, 1e6, 6e5, 2e6))], None, "not longitude and latitude"),
        ([("a", "A", "THA", Point(0, 0))], None, "no polygon"),
        (TWO, ["LAO"], "no region of LAO"),
        (TWO * 3, None, "limit of 5 features"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, monkeypatch, features, countries, expected):
    monkeypatch.setattr(build, "MAX_REGIONS", 5)
    with pytest.raises(InputError, match=expected):
        regions_of(write_geojson(tmp_path / "r.geojson", features), countries)


def test_a_guessed_encoding_and_a_misspelt_feature_do_not_pass_in_silence(tmp_path):
    path = write_geojson(tmp_path / "r.geojson", [("a", "Côte", *TWO[1][2:])], "cp1252")
    assert "encoding was guessed" in regions_of(path)[1].warnings[0]
    assert not regions_of(write_geojson(path, TWO, "utf-16"))[1].warnings
    path.write_bytes(write_geojson(path, TWO).read_bytes().replace(b'"Feature"', b'"feature"', 1))
    with pytest.raises(InputError, match="feature 1: its type is 'feature'"):
        regions_of(path)


def test_what_is_no_vector_file_is_refused(tmp_path):
    (tmp_path / "r.geojson").write_text("{broken")
    with pytest.raises(InputError, match="cannot be read as shapes"):
        regions_of(tmp_path / "r.geojson")
