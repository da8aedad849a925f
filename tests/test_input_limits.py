"""Small files and short settings that would cost far more than they seem to."""

import zipfile

import geopandas as gpd
import netCDF4
import openpyxl
import pytest
import shapely

from h2map.analyses.registry import load_config
from h2map.config.land import LayerSettings
from h2map.errors import InputError
from h2map.land.vectors import read_shapes
from h2map.regions.vector import read_vector
from h2map.tables.sheets import workbook_sheets
from h2map.weather.files import open_files
from h2map.weather.source import check_amount
from h2map.workflow.weather import download_weather


def sheets_of(path):
    return list(workbook_sheets(path.read_bytes(), path, None))


@pytest.mark.parametrize(("cell", "count"), [("ZZ99999", 1), ("ZZ14246", 2)])
def test_the_cells_of_all_sheets_count(tmp_path, cell, count):
    book = openpyxl.Workbook()
    for _ in range(count):
        book.create_sheet()[cell] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="20,000,000 cells"):
        sheets_of(tmp_path / "far.xlsx")


def write_ods(path, last_cell):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            '<office:document-content><table:table table:name="A"><table:table-row>'
            '<table:table-cell office:value-type="float" office:value="7"/></table:table-row>'
            '<table:table-row table:number-rows-repeated="100000">'
            f'<table:table-cell table:number-columns-repeated="1024" {last_cell}/>'
            "</table:table-row></table:table></office:document-content>",
        )
    return path


def test_repeated_cells_of_an_ods_count_only_if_filled(tmp_path):
    assert sheets_of(write_ods(tmp_path / "a.ods", ""))[0].rows == [[7.0]]
    with pytest.raises(InputError, match="20,000,000 cells"):
        sheets_of(write_ods(tmp_path / "a.ods", 'office:value-type="float" office:value="1"'))


def test_a_zip_of_shapes_counts_as_unpacked(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.shp", "")
        archive.getinfo("a.shp").file_size = 5 * 2**30
    with pytest.raises(InputError, match="4 GB"):
        read_vector(tmp_path / "a.zip", None, 10)


def test_a_stated_count_of_features_is_refused_only_past_the_limit(tmp_path):
    gpd.GeoSeries([shapely.Point(0, 0)] * 3, crs=4326).to_file(tmp_path / "a.gpkg")
    assert len(read_vector(tmp_path / "a.gpkg", None, 3)) == 3
    with pytest.raises(InputError, match="limit of 2 features"):
        read_vector(tmp_path / "a.gpkg", None, 2)


def test_an_endless_edge_is_not_cut_into_steps(tmp_path):
    gpd.GeoSeries([shapely.LineString([(0, 0), (2e11, 0)])], crs=3857).to_file(tmp_path / "a.gpkg")
    with pytest.raises(InputError, match="km of edges"):
        read_shapes(LayerSettings(file=str(tmp_path / "a.gpkg")))


def test_an_endless_axis_is_not_read(tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        file.createDimension("time", 2_000_000)
        file.createVariable("time", "f8", "time")
    with pytest.raises(InputError, match="axis time"):
        open_files([tmp_path / "a.nc"])


def test_decades_on_a_fine_grid_are_refused():
    check_amount(7000, 85 * 8766)
    with pytest.raises(InputError, match="cell-hours"):
        check_amount(40_000, 85 * 8766)
    with pytest.raises(InputError, match="876,600 hours"):
        check_amount(1, 160 * 8766)


@pytest.mark.parametrize(("source", "module"), [("cds", "cds"), ("open", "open_store")])
def test_too_much_weather_is_refused_before_it_is_fetched(source, module, monkeypatch):
    fetched = []
    monkeypatch.setattr(f"h2map.weather.{module}.fetch.download", lambda *_: fetched.append(1))
    config = load_config({"weather": {"source": source, "years": list(range(1940, 2020))}})
    land = gpd.GeoDataFrame({"region": ["a"]}, geometry=[shapely.box(60, 0, 120, 50)], crs=4326)
    with pytest.raises(InputError, match="cell-hours"):
        download_weather(config, land)
    assert not fetched
    islands = shapely.box(60, 0, 61, 1) | shapely.box(119, 49, 120, 50)
    download_weather(config, land.set_geometry([islands]))
    assert fetched
