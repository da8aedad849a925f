"""Boundary files in the layouts of the usual publishers."""

import json
import shutil
import zipfile

import geopandas as gpd
import pytest
from pyproj import CRS
from shapely import box

from h2map.config.regions import RegionSettings
from h2map.errors import InputError
from h2map.regions.build import build_regions, list_regions

NAMES = ["West", "East"]


def write(path, columns, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    shapes = [box(100, 14, 101, 15), box(101, 14, 102, 15)]
    gpd.GeoDataFrame(columns, index=[0, 1], geometry=shapes, crs=4326).to_file(path, **options)
    return path


def read(path, countries=None, **keys):
    """Ids, names, countries and warnings. The quick listing must agree with the full reading."""
    settings = RegionSettings(source=str(path), **keys)
    regions, source = build_regions(settings, countries)
    columns = [list(regions[name]) for name in ("region", "name", "country")]
    assert list_regions(settings, countries).to_numpy().T.tolist() == columns
    return *columns, source.warnings


def gadm(level):
    columns = {"GID_0": "THA", "COUNTRY": "Thailand"}
    for above in range(1, level):
        columns |= {f"GID_{above}": f"THA{'.1' * above}_1", f"NAME_{above}": "Above"}
    return columns | {f"GID_{level}": [f"a{level}", f"b{level}"], f"NAME_{level}": NAMES}


IDS = ["TH1", "TH2"]


@pytest.mark.parametrize(
    ("columns", "country"),
    [
        ({"ADM1_TH": ["ก", "ข"], "ADM1_EN": NAMES, "ADM1_PCODE": IDS, "ADM0_PCODE": "TH"}, "THA"),
        ({"adm1_pcode": "TH", "adm1_name": "x", "adm2_pcode": IDS, "adm2_name": NAMES}, "THA"),
        ({"admin3Pcode": IDS, "admin3Name_fr": NAMES, "admin0Name_fr": "Niger"}, "NER"),
        ({"admin1Pcod": IDS, "admin1Name": NAMES, "admin0Pcod": "NA"}, "NAM"),
        ({"NUTS_ID": IDS, "NAME_LATN": NAMES, "CNTR_CODE": "EL", "LEVL_CODE": 2}, "GRC"),
        ({"shapeID": IDS, "shapeName": NAMES, "shapeISO": "", "shapeGroup": "THA"}, "THA"),
        ({"adm1_code": IDS, "name": NAMES, "adm0_a3": "SDS", "iso_a2": "SS"}, "SSD"),
        ({"Id": 0, "GID_1": IDS, "NAME_1": NAMES, "GID_0": "THA"}, "THA"),
        ({"id": None, "name": "", "ADM1_PCODE": IDS, "ADM1_ES": NAMES, "country": ""}, "THA"),
    ],
)
def test_columns_need_no_settings(tmp_path, columns, country):
    assert read(write(tmp_path / "r.gpkg", columns)) == (IDS, NAMES, [country] * 2, ())


def test_the_level_chooses_among_layers(tmp_path):
    path = tmp_path / "gadm.gpkg"
    write(path, {"GID_0": ["THA", "LAO"], "COUNTRY": ["Thailand", "Laos"]}, layer="ADM_ADM_0")
    assert read(path, level=0)[:2] == (["THA", "LAO"], ["Thailand", "Laos"])
    for level in (1, 2, 3, 5):
        write(path, gadm(level), layer=f"ADM_ADM_{level}")
        assert read(path, level=level) == ([f"a{level}", f"b{level}"], NAMES, ["THA"] * 2, ())
    with pytest.raises(
        InputError, match=r"`regions.layer`.*`regions.level` to one of 0, 1, 2, 3, 5"
    ):
        read(path, level=4)
    assert read(path, layer="adm_adm_3")[0] == ["a3", "b3"]


def test_a_lone_layer_is_read_whatever_its_level(tmp_path):
    assert read(write(tmp_path / "gadm41_THA_4.gpkg", gadm(4)))[0] == ["a4", "b4"]
    assert read(write(tmp_path / "tha_adm3.geojson", gadm(3)))[0] == ["a3", "b3"]


def test_the_level_chooses_among_files_in_a_zip_and_rows_of_nuts(tmp_path):
    for name, level in {"tha_adm1": 1, "tha_adm2_2022": 2, "tha_adm2_2022_simple": 3}.items():
        write(tmp_path / "pack" / "inner" / f"{name}.shp", gadm(level))
    path = shutil.make_archive(tmp_path / "r", "zip", tmp_path / "pack")
    assert read(path, level=2)[0] == ["a2", "b2"]
    path = write(tmp_path / "n.gpkg", {"NUTS_ID": ["DE1", "DE11"], "LEVL_CODE": [1, 2]})
    ids, _, countries, warnings = read(path, level=2)
    assert (ids, countries) == (["DE11"], ["DEU"]) and "Only level 2" in warnings[0]


def test_topojson_with_several_objects(tmp_path):
    def collection(kind, arcs):
        rows = [
            {"ADM1_PCODE": code, "ADM1_EN": name} for code, name in zip(IDS, NAMES, strict=True)
        ]
        shapes = [{"type": kind, "arcs": arcs, "properties": row} for row in rows]
        return {"type": "GeometryCollection", "geometries": shapes}

    objects = {"roads": collection("LineString", [0]), "provinces": collection("Polygon", [[0]])}
    content = {"type": "Topology", "arcs": [[[0, 0], [1, 0], [1, 1], [0, 0]]], "objects": objects}
    (path := tmp_path / "r.json").write_text(json.dumps(content), "utf-8-sig")
    assert read(path)[:2] == (IDS, NAMES)
    objects["lakes"] = objects["provinces"]
    path.write_text(json.dumps(content))
    with pytest.raises(InputError, match=r"roads, provinces, lakes\. Set `regions\.layer`"):
        read(path)
    assert read(path, layer="provinces")[0] == IDS


@pytest.mark.parametrize("zipped", [False, True])
@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("UTF-8", ["เชียงใหม่", "Đà Nẵng"]),
        ("cp1252", ["Bogotá", "Côte d’Or"]),
        ("cp874", ["เชียงใหม่", "นครราชสีมา"]),
        ("cp1251", ["Московская область", "Татарстан"]),
    ],
)
def test_a_shapefile_with_no_cpg(tmp_path, encoding, names, zipped):
    columns = {"id": IDS, "name": names, "country": "THA"}
    path = write(tmp_path / "pack" / "r.shp", columns, encoding=encoding)
    assert read(path)[1::2] == (names, ())
    path.with_suffix(".cpg").unlink()
    if zipped:
        path = shutil.make_archive(tmp_path / "r", "zip", path.parent)
    _, found, _, warnings = read(path)
    assert found == names and bool(warnings) == (encoding != "UTF-8")


@pytest.mark.parametrize("other", ["Other", None])
def test_features_with_no_known_country(tmp_path, other):
    path = write(tmp_path / "r.gpkg", {"id": IDS, "country": ["Laos", other]})
    ids, _, _, warnings = read(path, ["LAO"])
    assert ids == ["TH1"] and "1 feature was left out" in warnings[0]
    with pytest.raises(InputError, match=r"feature 2: .*`countries`, such as \[LAO\]"):
        read(path)


def test_one_message_names_all_that_is_missing(tmp_path):
    path = write(tmp_path / "r.gpkg", {"id": None, "KODE": IDS})
    with pytest.raises(InputError, match=r"are: KODE\. .*id_column.*country_column.*`countries`"):
        read(path)
    assert read(path, ["IDN"], id_column="KODE")[0] == IDS


THAI = ["เชียงใหม่", "นครราชสีมา"]


def shapefile(folder, names=NAMES, **options):
    return write(folder / "pack" / "r.shp", {"id": IDS, "name": names, "country": "THA"}, **options)


@pytest.mark.parametrize(
    ("encoding", "cpg", "is_guess"),
    [
        *(("cp874", cpg, True) for cpg in ("", "System", "ANSI 874", "UTF-8")),
        ("cp874", "874", False),
        ("UTF-8", "65001", False),
        ("UTF-8", "1252", False),
    ],
)
def test_a_cpg_that_is_wrong_or_not_understood(tmp_path, encoding, cpg, is_guess):
    path = shapefile(tmp_path, THAI, encoding=encoding)
    path.with_suffix(".cpg").write_text(cpg)
    _, names, _, warnings = read(path)
    assert names == THAI and ["guessed as cp874" in text for text in warnings] == [True] * is_guess


@pytest.mark.parametrize("given", ["R.SHP", "R.DBF", ""])
def test_upper_case_files_with_no_cpg_by_any_of_their_paths(tmp_path, given):
    path = shapefile(tmp_path, THAI, encoding="cp874")
    path.with_suffix(".cpg").unlink()
    for file in list(path.parent.iterdir()):
        file.rename(file.with_name(file.name.upper()))
    _, names, _, warnings = read(path.parent / given)
    assert names == THAI and "guessed as cp874" in warnings[0]


@pytest.mark.parametrize(
    ("folder", "added"),
    [("a b/", "__MACOSX/a b/"), ("a/b/", "a/__MACOSX/b/"), ("a/", "a/"), ("a\\", "a\\")],
)
def test_zips_from_macos_and_windows(tmp_path, folder, added):
    with zipfile.ZipFile(tmp_path / "R.ZIP", "w") as archive:
        for file in shapefile(tmp_path).parent.iterdir():
            archive.writestr(f"{added}._{file.name}", b"\0\5\26\7")
            archive.write(file, folder + file.name)
    assert read(tmp_path / "R.ZIP") == (IDS, NAMES, ["THA"] * 2, ())


def test_a_prj_that_does_not_fit_and_a_missing_dbf(tmp_path):
    path = shapefile(tmp_path)
    path.with_suffix(".prj").write_text(CRS(32647).to_wkt("WKT1_ESRI"))
    with pytest.raises(InputError, match=r"look like longitude and latitude.*UTM zone 47N"):
        read(path)
    path.with_suffix(".prj").write_text('LOCAL_CS["Unknown",UNIT["Meter",1]]')
    assert "read as longitude and latitude" in read(path)[3][0]
    path.with_suffix(".dbf").unlink()
    with pytest.raises(InputError, match=r"its \.dbf file"):
        read(path)


@pytest.mark.parametrize("gap", ["null", "NaN"])
def test_a_coordinate_that_is_no_number(tmp_path, gap):
    path = write(tmp_path / "r.geojson", {"id": IDS, "country": "THA"})
    path.write_text(path.read_text().replace("102.0", gap, 1))
    with pytest.raises(InputError, match=rf"line \d: a coordinate is {gap}"):
        read(path)


def test_geojson_in_a_code_page_says_which_was_taken(tmp_path):
    path = write(tmp_path / "r.geojson", {"id": IDS, "name": THAI, "country": "THA"})
    path.write_bytes(path.read_text("utf-8").encode("cp874"))
    _, names, _, (warning,) = read(path)
    assert names == THAI and "guessed as cp874" in warning and "as UTF-8" in warning
