import geopandas as gpd
import numpy as np
import pytest
import shapely
from pyproj import Geod

from h2map.analyses.potential import lines
from h2map.analyses.potential.distances import lattice, measure_distances
from h2map.analyses.potential.lines import Lines
from h2map.analyses.potential.settings import DistanceSettings, NetworkLayer
from h2map.analyses.potential.target import DISTANCES, distances
from h2map.analyses.registry import ANALYSES
from h2map.errors import InputError
from h2map.profiles.overlap import overlaps
from h2map.weather.source import WeatherGrid
from h2map.workflow.study import Study

EARTH = Geod(ellps="WGS84")
PLACES = {"Hanoi": (105.85, 21.03), "Jakarta": (106.85, -6.2), "Merauke": (140.4, -8.49)}


def layer(folder, shapes, crs=4326, name="layer.gpkg"):
    gpd.GeoSeries(shapes, crs=4326).to_crs(crs).to_file(folder / name)
    return NetworkLayer(file=str(folder / name))


def area(*shapes):
    regions = gpd.GeoDataFrame({"region": list("abc")[: len(shapes)]}, geometry=list(shapes))
    grid = WeatherGrid.covering(regions.total_bounds, 0.3)
    return regions.assign(country="THA"), overlaps(regions, grid), grid


@pytest.mark.parametrize("crs", [4326, 3857, 32748, 6933])
@pytest.mark.parametrize("place", PLACES)
def test_distances_are_true_in_any_crs(tmp_path, place, crs):
    lon, lat = PLACES[place]
    km = np.array([0.05, 0.7, 5, 40, 600])
    meridian = shapely.LineString([(lon, lat + step) for step in np.linspace(-0.4, 0.5, 30)])
    for shape, azimuth in (meridian, 90), (shapely.Point(lon, lat), 10):
        x, y, _ = EARTH.fwd(*np.broadcast_arrays(lon, lat, azimuth, 1000 * km))
        found = Lines([layer(tmp_path, [shape], crs)]).distance_km(x, y)
        assert found == pytest.approx(km, rel=0.005)


def test_the_nearest_of_many_shapes_is_that_of_plane_geometry(tmp_path):
    rng = np.random.default_rng(0)
    lines = shapely.linestrings(rng.uniform(0, 0.5, (12, 3, 2)))
    mixed = shapely.GeometryCollection([shapely.MultiLineString(list(lines[:2])), lines[2]])
    yard, points = shapely.box(0.6, 0.1, 0.7, 0.2), rng.uniform(0, 0.6, (2, 2000))
    layers = [layer(tmp_path, [mixed, None, yard], name="a.gpkg"), layer(tmp_path, lines[3:])]
    expected = 111 * shapely.distance(shapely.points(*points), shapely.union_all([*lines, yard]))
    assert Lines(layers).distance_km(*points) == pytest.approx(expected, rel=0.01, abs=0.03)


@pytest.mark.parametrize("place", PLACES)
def test_a_piece_has_the_mean_distance_and_the_near_share_of_its_area(tmp_path, place):
    lon, lat = np.round(np.array(PLACES[place]) / 0.3) * 0.3 - 0.15
    west_edge = layer(tmp_path, [shapely.LineString([(lon, lat - 1), (lon, lat + 1)])], 3857)
    settings = DistanceSettings(grid=west_edge, complete=True)
    points, _ = measure_distances(*area(shapely.box(lon, lat, lon + 0.3, lat + 0.3)), settings)
    width_km = EARTH.inv(lon, lat + 0.15, lon + 0.3, lat + 0.15)[2] / 1000
    assert points["grid_km"].mean() == pytest.approx(width_km / 2, rel=0.02)
    assert (points["grid_km"] <= 20).mean() == pytest.approx(20 / width_km, rel=0.02)
    assert points["road_km"].isna().all()


def test_every_piece_has_a_point_on_its_land():
    shapes = shapely.Point(100, 10).buffer(0.5), shapely.box(101, 10, 101.001, 10.001)
    regions, overlap, grid = area(*shapes)
    points = lattice(regions, overlap, grid, 3)
    assert len(points.groupby(["region", "cell"])) == len(overlap)
    for region, shape in zip("ab", shapes, strict=True):
        assert shapely.intersects_xy(
            shape, points.query(f"region == '{region}'")[["lon", "lat"]]
        ).all()


def test_a_layer_of_half_the_land_is_refused_unless_vouched_for(tmp_path):
    land = area(shapely.box(100, 10, 103, 11))
    roads = layer(tmp_path, [shapely.LineString([(100, 10), (101.5, 11)])])
    with pytest.raises(InputError, match=r"only part of the regions: 50% of THA"):
        measure_distances(*land, DistanceSettings(roads=roads))
    _, warnings = measure_distances(*land, DistanceSettings(roads=roads, complete=True))
    assert "over 100 km from any feature" in warnings[0]


def test_unusable_layers_are_refused(tmp_path, monkeypatch):
    line = shapely.LineString([(100, 10), (101, 10)])
    bare, mislabelled = layer(tmp_path, [line], name="bare.shp"), tmp_path / "metres.gpkg"
    (tmp_path / "bare.prj").unlink()
    gpd.GeoSeries([shapely.Point(5e5, 1e6)], crs=4326).to_file(mislabelled)
    monkeypatch.setattr(lines, "MAX_VERTICES", 100)
    for given, message in [
        (bare, "has no coordinate"),
        (NetworkLayer(file=str(mislabelled)), "does not fit its coordinates"),
        (layer(tmp_path, [], name="empty.gpkg"), "holds no shapes"),
        (layer(tmp_path, [line]), "limit of 100 vertices"),
    ]:
        with pytest.raises(InputError, match=message):
            Lines([given])


def test_scenarios_share_distances_unless_their_layers_differ():
    scenarios = {
        "dear": {"wacc": 0.2, "potential": {"connection": {"max_grid_km": 5}}},
        "other": {"potential": {"distances": {"grid": "b.gpkg"}}},
        "none": {"potential": {"distances": {"grid": None}}},
    }
    study = Study(
        {"potential": {"distances": {"grid": "a.gpkg"}}, "scenarios": scenarios}, analyses=ANALYSES
    )
    found = [distances(study, {"scenario": name}) for name in scenarios]
    assert found == [[study.stored("distances", "base")], [study.stored("distances", "other")], []]
    assert DISTANCES.settings(study.scenarios["dear"]) == DISTANCES.settings(
        study.scenarios["base"]
    )
