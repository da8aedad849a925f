import zipfile

import geopandas as gpd
import pytest
import shapely
from pytest import approx
from shapely import Point, Polygon, box
from support.layers import PLACES, Place, available, removed_km2
from support.studies import write_geojson

from h2map.config.land import LayerSettings
from h2map.errors import InputError
from h2map.land import vectors
from h2map.land.vectors import read_shapes

pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning:rasterio")

JAKARTA = Place(*PLACES["Jakarta"])
PARK = box(0, 0, 5e3, 4e3)


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for file in files:
            archive.write(file, file.name)
    return path


def wdpa(folder):
    """Three zips within a zip, each with a park of 20 km² and a point."""
    for part in range(3):
        (inner := folder / str(part)).mkdir()
        JAKARTA.vector(inner / "WDPA-polygons.shp", box(-6e3 * part, 0, 5e3 - 6e3 * part, -4e3))
        JAKARTA.vector(inner / "WDPA-points.shp", Point(0, 8e3))
        zipped(folder / f"WDPA_{part}.zip", list(inner.iterdir()))
    (folder / "sources.csv").write_text("id\n1\n")
    return str(zipped(folder / "all.zip", [*folder.glob("WDPA_*.zip"), folder / "sources.csv"]))


def test_zips_within_a_zip(tmp_path):
    region = JAKARTA.regions(a=box(-15e3, -10e3, 10e3, 10e3))
    land = available(region, layers={"protected": wdpa(tmp_path)})
    assert removed_km2(land, "protected") == approx(60, rel=0.02)
    assert "3 points or lines" in land.notes["warnings"][0]


def test_zips_that_are_too_large_broken_or_empty(tmp_path, monkeypatch):
    whole = wdpa(tmp_path)
    (tmp_path / "cut.zip").write_bytes((tmp_path / "all.zip").read_bytes()[:200])
    zipped(tmp_path / "empty.zip", [tmp_path / "sources.csv"])
    for name, message in {"cut": "cannot be unpacked", "empty": "holds no shapefile"}.items():
        with pytest.raises(InputError, match=message):
            read_shapes(LayerSettings(file=str(tmp_path / f"{name}.zip")))
    monkeypatch.setattr(vectors, "MAX_UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="the limit"):
        read_shapes(LayerSettings(file=whole))


def test_shapes_without_a_crs_are_refused(tmp_path):
    JAKARTA.vector(tmp_path / "park.shp", PARK)
    (tmp_path / "park.prj").unlink()
    archive = zipped(tmp_path / "parks.zip", list(tmp_path.iterdir()))
    with pytest.raises(InputError, match=r"parks\.zip.park\.shp has no coordinate"):
        read_shapes(LayerSettings(file=str(archive)))


def test_an_invalid_ring_in_another_crs(tmp_path):
    bow_tie = Polygon([(-6e3, -6e3), (6e3, 6e3), (6e3, -6e3), (-6e3, 6e3)])
    path = str(tmp_path / "tie.gpkg")
    gpd.GeoSeries([bow_tie], crs=JAKARTA.crs).to_crs(32748).to_file(path)
    assert removed_km2(available(JAKARTA.regions(), layers={"x": path}), "x") == approx(
        72, rel=0.02
    )


def test_where_picks_shapes(tmp_path):
    columns = {"STATUS": ["Designated", "Proposed", "Designated"], "KIND": [1.0, 1.0, 2.0]}
    path = JAKARTA.vector(tmp_path / "p.gpkg", PARK, Point(0, 0), Point(9, 9), **columns)
    shapes, _ = read_shapes(LayerSettings(file=path, where={"status": "designated", "KIND": [1]}))
    assert shapely.get_dimensions(shapes).tolist() == [2]
    with pytest.raises(InputError, match="no column IUCN, only STATUS, KIND"):
        read_shapes(LayerSettings(file=path, where={"IUCN": "II"}))
    with pytest.raises(InputError, match="no shape near any region"):
        available(JAKARTA.regions(), layers={"x": {"file": path, "where": {"KIND": 3}}})


def test_broken_shapes_do_not_vanish_silently(tmp_path):
    rows = [("a", "Re\u0301serve", "IDN", (106, -7, 107, -6)), ("b", "Réserve", "IDN", None)]
    path = write_geojson(tmp_path / "p.geojson", rows)
    land = available(
        JAKARTA.regions(), layers={"x": {"file": str(path), "where": {"name": "réserve"}}}
    )
    assert removed_km2(land, "x") == approx(400, rel=0.001)
    assert land.notes["warnings"] == ["Land: 1 features of `x` have no shape."]
    path.write_bytes(path.read_bytes().replace(b"106.0", b"NaN", 1))
    with pytest.raises(InputError, match="not a number"):
        read_shapes(LayerSettings(file=str(path)))


def test_points_need_a_buffer(tmp_path):
    with pytest.raises(InputError, match="buffer_m"):
        available(JAKARTA.regions(), layers={"x": JAKARTA.vector(tmp_path / "p.shp", Point(0, 0))})


def test_shapes_that_may_cover_too_little(tmp_path):
    regions = JAKARTA.regions(a=PARK, b=box(9e3, 0, 12e3, 4e3)).assign(country=["IDN", "MYS"])
    path = JAKARTA.vector(tmp_path / "p.gpkg", PARK)
    country, region = available(regions, layers={"x": path}).notes["warnings"]
    assert "no shape in MYS" in country and "100% of the region b" in region
    stated = available(regions, layers={"x": {"file": path, "extent": (100, -10, 110, 0)}})
    assert stated.notes["warnings"] == []
    with pytest.raises(InputError, match="no shape near any region"):
        available(regions[1:], layers={"x": path})
