import geopandas as gpd
import pandas as pd
import pyogrio
import pytest
from shapely import MultiPolygon, Point, box
from support.exports import AWKWARD_NAMES, results_named

from h2map.files import FORMAT_VERSION
from h2map.regions.store import Boundaries
from h2map.report.geopackage import write_geopackage
from h2map.results.land import with_flag_typed

SHAPES = [
    MultiPolygon([box(0, 0, 1, 1), box(0, 2, 1, 3)]),
    *(Point(100 + i, 10).buffer(0.4) for i in range(4)),
]
REGIONS = gpd.GeoDataFrame({"region": AWKWARD_NAMES}, geometry=SHAPES, crs=4326)


def test_each_row_keeps_its_text_its_figures_and_its_full_shape(tmp_path):
    results, path = results_named(), tmp_path / "regions.gpkg"
    write_geopackage(results, REGIONS[::-1], Boundaries("Natural Earth"), path)
    layer = gpd.read_file(path, layer="regions")
    stored, given = (
        with_flag_typed(table[list(results.table)]) for table in (layer, results.table)
    )
    pd.testing.assert_frame_equal(stored, given, check_dtype=False)
    info = pyogrio.read_info(path)
    assert dict(zip(info["fields"], info["dtypes"], strict=True))["land_limited"] == "bool"
    assert layer.geom_equals(REGIONS.geometry).all() and layer.crs.to_epsg() == 4326
    assert set(layer["weather"]) == {"synthetic weather"}
    metadata = pyogrio.read_info(path)["layer_metadata"]
    assert (metadata["format_version"], metadata["synthetic"]) == (str(FORMAT_VERSION), "true")


@pytest.mark.parametrize("restricted", [False, True])
def test_gadms_licence_is_named_in_the_log_and_in_the_file(restricted, tmp_path, caplog):
    path = tmp_path / "regions.gpkg"
    write_geopackage(results_named(), REGIONS, Boundaries("a.gpkg", (), restricted), path)
    metadata = pyogrio.read_info(path)["layer_metadata"]
    for text in (caplog.text, metadata.get("licence", ""), metadata["DESCRIPTION"]):
        assert ("does not allow passing them on" in text) == restricted
