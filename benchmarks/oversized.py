"""Inputs that are large on paper and cheap to make. Each is written to the working folder."""

import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import netCDF4
import numpy as np
import openpyxl
import shapely

_ODS = (
    '<office:document-content xmlns:office="o" xmlns:table="t"><table:table table:name="A">'
    '<table:table-row table:number-rows-repeated="{}"><table:table-cell office:value="1" '
    'table:number-columns-repeated="{}" office:value-type="float"/></table:table-row>'
    "</table:table></office:document-content>"
)


def text(content: str, name: str = "table.csv") -> Path:
    Path(name).write_text(content, encoding="utf-8")
    return Path(name)


def hours(header: str, count: int) -> Path:
    """A table with a time and two zeros in each row."""
    times = np.datetime64("1940-01-01T00:00") + np.arange(count).astype("timedelta64[h]")
    return text(header + "".join(f"{time},0,0\n" for time in times))


def sparse(name: str, size_bytes: int) -> Path:
    with Path(name).open("wb") as file:
        file.truncate(size_bytes)
    return Path(name)


def folder(count: int, suffix: str) -> Path:
    """Empty files, most of them links, which are quicker to make."""
    Path("many").mkdir()
    for number in range(count):
        path = Path(f"many/{number}{suffix}")
        if number % 1000:
            path.hardlink_to(f"many/{number - number % 1000}{suffix}")
        else:
            path.touch()
    return Path("many")


def archive(name: str, members: list[str], stated_bytes: int = 0) -> Path:
    """A zip of empty members, each of which claims to unpack to `stated_bytes`."""
    with zipfile.ZipFile(name, "w") as packed:
        for member in members:
            packed.writestr(member, "")
            packed.getinfo(member).file_size = stated_bytes
    return Path(name)


def nested_archive(levels: int) -> Path:
    path = archive("1.zip", ["a.shp"])
    for level in range(2, levels + 1):
        with zipfile.ZipFile(f"{level}.zip", "w") as packed:
            packed.write(path)
        path = Path(f"{level}.zip")
    return path


def workbook(far_cell: str, sheets: int = 1) -> Path:
    book = openpyxl.Workbook()
    for _ in range(sheets):
        sheet = book.create_sheet()
        sheet["A1"], sheet[far_cell] = "time", 1
    book.save("far.xlsx")
    return Path("far.xlsx")


def ods(rows: int, columns: int) -> Path:
    with zipfile.ZipFile("repeated.ods", "w") as packed:
        packed.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        packed.writestr("META-INF/manifest.xml", "<manifest/>")
        packed.writestr("content.xml", _ODS.format(rows, columns))
    return Path("repeated.ods")


def shapes(count: int, name: str = "shapes.gpkg") -> Path:
    boxes = [shapely.box(100, 10, 101, 11)] * count
    gpd.GeoDataFrame({"name": range(count)}, geometry=boxes, crs=4326).to_file(name)
    return Path(name)


def claimed_shapes(count: int) -> Path:
    """A GeoPackage with one feature, whose index states `count`."""
    path = shapes(1)
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE gpkg_ogr_contents SET feature_count = ?", [count])
    return path


def line(length_km: float) -> Path:
    shape = shapely.LineString([(0, 0), (length_km * 1000, 0)])
    gpd.GeoSeries([shape], crs=3857).to_file("line.gpkg")
    return Path("line.gpkg")


def netcdf(n_lon: int = 2, n_lat: int = 2, step_deg: float = 0.01, hours: int = 1) -> Path:
    """A field whose values are never written."""
    with netCDF4.Dataset("weather.nc", "w") as file:
        for axis, length in [("time", hours), ("lat", n_lat), ("lon", n_lon)]:
            file.createDimension(axis, length)
            step = 1 if axis == "time" else step_deg
            file.createVariable(axis, "f8", axis)[:] = np.arange(length) * step
        file["time"].units = "hours since 1940-01-01"
        file.createVariable("t2m", "f4", ("time", "lat", "lon"), compression="zlib")
    return Path("weather.nc")
