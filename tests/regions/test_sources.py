import geopandas as gpd
import pytest
from shapely import box
from support.boundaries import addresses, write_gadm, write_gadm_layers, write_geoboundaries
from support.file_server import FileServer

from h2map.config.downloads import DownloadSettings
from h2map.config.regions import RegionSettings
from h2map.errors import H2mapError
from h2map.regions import sources
from h2map.regions.build import build_regions
from h2map.regions.store import read_regions, write_regions

COUNTRIES = ("BRN", "SGP")
LABELS = {"gadm": "GADM 4.1", "geoboundaries": "geoBoundaries (CC BY 4.0)"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("remote")
    write_gadm(folder, COUNTRIES, vertices=5000, districts=3)
    write_geoboundaries(folder, COUNTRIES, districts=3)
    write_geoboundaries(folder, ["LAO"], licence="Open Data Commons Open Database License 1.0")
    return folder


@pytest.fixture
def server(folder):
    with FileServer(folder) as server:
        yield server


@pytest.fixture
def get(server, tmp_path):
    downloads = DownloadSettings(folder=str(tmp_path), retry_wait_s=0, **addresses(server))

    def get(source, level=1, countries=COUNTRIES):
        settings = RegionSettings(source=source, level=level)
        sources.download_boundaries(settings, countries, downloads)
        return build_regions(settings, countries, downloads)

    return get


@pytest.mark.parametrize("source", LABELS)
@pytest.mark.parametrize(("level", "count"), [(0, 2), (1, 9), (2, 17)])
def test_every_source_and_level_ends_in_one_schema(get, server, tmp_path, source, level, count):
    regions, origin = get(source, level)
    shipped = get("natural-earth")[0]
    assert list(regions) == list(shipped) and regions.crs == shipped.crs
    assert len(regions) == regions["region"].nunique() == count
    areas = [table.groupby("country")["area_km2"].sum().to_dict() for table in (regions, shipped)]
    assert areas[0] == pytest.approx(areas[1], rel=1e-3)
    assert (origin.label, origin.restricted) == (LABELS[source], source == "gadm")
    assert ["no level 2 for Singapore" in text for text in origin.warnings] == (
        [True] if level == 2 else []
    )
    write_regions(regions, origin, tmp_path / "r.parquet")
    assert read_regions(tmp_path / "r.parquet")[1] == origin

    server.requests.clear()
    assert get(source, level, ["SGP"])[0]["country"].unique() == ["SGP"]
    assert not server.requests


def test_the_gaps_and_disputed_land_of_gadm(get, folder):
    rows = [
        ("IND.1_1", "Goa", "IND"),
        ("Z01.14_1", "Jammu and Kashmir", "Z01"),
        ("?", "?", "IND"),
        ("NA", "Isles", "IND"),
        ("IND.2_1", "NA", "IND"),
        ("IND.3_1", "East", "IND"),
        ("IND.3_1", "West", "IND"),
    ]
    shapes = [box(70 + n, 20, 71 + n, 21) for n in range(len(rows))]
    states = gpd.GeoDataFrame(rows, columns=["GID_1", "NAME_1", "GID_0"], geometry=shapes, crs=4326)
    states["COUNTRY"] = "India"
    whole = states.dissolve("GID_0", as_index=False)[["GID_0", "COUNTRY", "geometry"]]
    path = write_gadm_layers(folder, "IND", {0: whole, 1: states})

    regions, origin = get("gadm", 1, ["IND"])
    assert dict(zip(regions["region"], regions["name"], strict=True)) == {
        "IND.1_1": "Goa",
        "Z01.14_1": "Jammu and Kashmir",
        "IND.unnamed": "IND.unnamed",
        "IND.Isles": "Isles",
        "IND.2_1": "IND.2_1",
        "IND.3_1-1": "East",
        "IND.3_1-2": "West",
    }
    assert set(regions["country"]) == {"IND"} and "part of IND: Z01.14_1" in origin.warnings[0]
    country = get("gadm", 0, ["IND"])[0]
    assert country["area_km2"].tolist() == pytest.approx([regions["area_km2"].sum()])

    own, origin = build_regions(RegionSettings(source=str(path), layer="ADM_ADM_1"), None)
    assert origin.restricted and own[["name", "country"]].equals(regions[["name", "country"]])


def test_a_share_alike_licence_is_named(get):
    assert "Open Database License" in get("geoboundaries", 1, ["LAO"])[1].warnings[0]


@pytest.mark.parametrize(("source", "before"), [("gadm", []), ("geoboundaries", [None])])
def test_a_file_cut_short_without_a_word_is_downloaded_again(get, server, source, before):
    server.faults += [*before, "short"]
    assert len(get(source, 1, ["BRN"])[0]) == 4
    assert len(server.requests) == len(before) + 2


def test_a_file_put_in_by_hand_needs_no_server(get, server, folder, tmp_path):
    name = "geoBoundaries-BRN-ADM1.geojson"
    (tmp_path / "geoboundaries").mkdir()
    (tmp_path / "geoboundaries" / name).write_bytes(
        (folder / "geoboundaries/BRN" / name).read_bytes()
    )
    assert len(get("geoboundaries", 1, ["BRN"])[0]) == 4 and not server.requests


def test_what_cannot_be_had_gets_a_plain_message(get, folder, tmp_path, monkeypatch):
    (folder / "gadm" / "gpkg" / "gadm41_TGO.gpkg").write_text("Out of service")
    (folder / "geoboundaries" / "TGO").mkdir()
    (folder / "geoboundaries" / "TGO" / "ALL").write_text("[]")
    for source, country, expected in [
        ("gadm", "GHA", r"404.*gadm41_GHA\.gpkg"),
        ("geoboundaries", "GHA", "404"),
        ("gadm", "TGO", "not a GeoPackage"),
        ("geoboundaries", "TGO", "lists no boundaries"),
    ]:
        with pytest.raises(H2mapError, match=expected):
            get(source, 1, [country])
    with pytest.raises(H2mapError, match="not in the cache"):
        build_regions(RegionSettings(), ["TGO"], DownloadSettings(folder=str(tmp_path)))
    monkeypatch.setattr(sources, "MAX_REGIONS", 8)
    with pytest.raises(H2mapError, match="limit of 8 regions"):
        get("gadm")


@pytest.mark.live
@pytest.mark.parametrize("source", LABELS)
def test_the_real_service_has_the_four_districts_of_brunei(tmp_path, source):
    settings, downloads = RegionSettings(source=source), DownloadSettings(folder=str(tmp_path))
    sources.download_boundaries(settings, ["BRN"], downloads)
    regions = build_regions(settings, ["BRN"], downloads)[0]
    assert len(regions) == 4 and regions["area_km2"].sum() == pytest.approx(5765, rel=0.1)
