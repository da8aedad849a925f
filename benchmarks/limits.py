"""Try each limit of docs/limits.md just past it, under caps on memory and time. Linux only.

    python benchmarks/limits.py [words of the limits to try]

A limit passes if its reader raises an InputError that names the figure. The figures are those of
the docs, not the code's constants, so that the two cannot part unnoticed.
"""

import contextlib
import multiprocessing
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import oversized as make
import pandas as pd

from h2map.analyses.delivery.chain_table import read_chain_table
from h2map.analyses.delivery.places import read_distances, read_markets, read_ports
from h2map.analyses.delivery.settings import DeliverySettings
from h2map.analyses.finance.tariff_columns import read_columns
from h2map.analyses.potential.distances import lattice
from h2map.analyses.potential.lines import Lines
from h2map.analyses.potential.settings import NetworkLayer
from h2map.analyses.registry import load_scenarios
from h2map.config.land import LandSettings, LayerSettings
from h2map.config.load import read_yaml
from h2map.config.regions import RegionSettings
from h2map.config.schema import Config
from h2map.economics.generators import read_generators
from h2map.economics.grid import read_grid
from h2map.errors import InputError
from h2map.land.available import find_available
from h2map.land.vectors import read_shapes
from h2map.profiles.convert import convert_cells
from h2map.profiles.user_files import profile_files, read_profile
from h2map.regions.build import list_regions
from h2map.weather.cds.account import require_key
from h2map.weather.files import open_files
from h2map.weather.paths import find_files
from h2map.weather.site.formats import read_record
from h2map.weather.site.record import in_utc_hours
from h2map.weather.source import WeatherGrid
from h2map.weather.synthetic import SyntheticWeather

#: Address space that a reader may add to that of the imported libraries.
CAP_BYTES = 2 * 2**30
CAP_S = 20

HEADER = "time,pv,wind\n"
WEATHER = "time,GHI (W/m2),wind speed at 100 m (m/s)\n"
DISTANCES = "port,market,sea km\n"
GRID = WeatherGrid(0, 0, 0.1, 0.1, 400, 400)
MERGES = "a0: &a0 {x: 1}\n" + "".join(
    f"a{n + 1}: &a{n + 1} {{<<: [*a{n}, *a{n}]}}\n" for n in range(40)
)


def config(path: Path) -> None:
    load_scenarios(read_yaml(path))


def regions(path: Path) -> None:
    list_regions(RegionSettings(source=str(path)), None)


def weather(path: Path) -> None:
    open_files(find_files(path))


def conversion(size: tuple[int, int]) -> None:
    cells, years = size
    source, keys = SyntheticWeather(GRID, range(1940, 1940 + years)), Config()
    convert_cells(source, range(cells), slice(None), keys.pv, keys.wind, 0.2, "part.nc")


def account(path: Path) -> None:
    os.environ.update(CDSAPI_RC=str(path), CDSAPI_URL="", CDSAPI_KEY="")
    require_key()


def layer(path: Path) -> None:
    read_shapes(LayerSettings(file=(str(path),)))


def roads(path: Path) -> None:
    Lines([NetworkLayer(file=str(path))])


def pixels(area_km2: float) -> None:
    overlap = pd.DataFrame({"area_km2": [area_km2]})
    find_available(LandSettings(resolution_m=10), None, overlap, GRID, Config().downloads)


def points(cells: int) -> None:
    lattice(None, pd.DataFrame({"cell": range(cells)}), GRID, spacing_km=0.1112001)


def site_weather(path: Path) -> None:
    in_utc_hours(read_record(path, Config().weather, utc_offset=0))


def caps(path: Path) -> None:
    read_generators(Config(generators={"hydro": {"profile": 1, "max_mw": str(path)}}).generators)


def prices(path: Path) -> None:
    read_grid(Config(grid={"price_usd_per_mwh": str(path)}).grid)


def markets(path: Path) -> None:
    read_markets(DeliverySettings(markets=str(path)))


def ports(path: Path) -> None:
    read_ports(DeliverySettings(ports=str(path)))


def distances(path: Path) -> None:
    settings = DeliverySettings(distances=str(path))
    read_distances(settings, read_ports(settings))


def delivery_costs(path: Path) -> None:
    read_chain_table(DeliverySettings(table=str(path)), "ammonia")


def keys(content: object) -> Callable[[], Path]:
    return lambda: make.text(str(content), "my.yaml")


def table(content: str, row: str, count: int) -> Callable[[], Path]:
    return lambda: make.text(content + row * count)


def named(count: int, value: object) -> dict[str, object]:
    return {f"n{number}": value for number in range(count)}


#: The limit, its figure as the message must give it, the reader, and what makes its input.
Case = tuple[str, str, Callable[[Any], object], Callable[[], object]]
# fmt: off
CASES: list[Case] = [
    ("Config, bytes", "1,000,000", config, lambda: make.sparse("my.yaml", 1_000_001)),
    ("Config, values", "20,000", config, keys({"countries": [1] * 19_998})),
    ("Config, values by merges", "20,000", config, keys(MERGES)),
    ("Scenarios", "200", config, keys({"scenarios": named(201, {})})),
    ("Table, bytes", "100 MB", read_profile, lambda: make.sparse("a.csv", 10**8 + 1)),
    ("Table, unpacked", "400 MB", read_profile,
        lambda: make.archive("a.xlsx", ["xl/worksheets/sheet1.xml"], 4 * 10**8 + 1)),
    ("Table, rows", "876,600", read_profile, table(HEADER, "1,1,1\n", 10**6)),
    ("Table, cells", "20,000,000", read_profile, table(HEADER, "1," * 199 + "1\n", 100_000)),
    ("Table, rows of xlsx", "1,000,000", read_profile, lambda: make.workbook("A1000001")),
    ("Table, cells of xlsx", "20,000,000", read_profile, lambda: make.workbook("ZZ28491")),
    ("Table, last cell of xlsx", "20,000,000", read_profile, lambda: make.workbook("XFD1048576")),
    ("Table, cells of 2 sheets", "20,000,000", read_profile, lambda: make.workbook("ZZ14246", 2)),
    ("Table, cells of ods", "20,000,000", read_profile, lambda: make.ods(20_001, 1000)),
    ("Table, title rows", "100", read_profile, lambda: make.text("Title\n" * 100 + HEADER + "1")),
    ("Table, hours", "876,600", read_profile, table(HEADER, "2019-01-01 00:00,0,0\n", 876_601)),
    ("Table, years", "2200", read_profile, table(HEADER, "2201-01-01 00:00,0,0\n", 1)),
    ("Profiles, files", "100,000", profile_files, lambda: make.folder(100_001, ".csv")),
    ("Profiles, all in one table", "500 MB", read_profile,
        table("region,time,pv,wind\n", "North,2019-01-01 00:00,0.5,0.5\n", 16_200_000)),
    ("Profiles, JSON", "100 MB", read_profile, table("{", " ", 10**8)),
    ("Site weather, bytes", "100 MB", site_weather, table(WEATHER, "\n", 10**8)),
    ("Site weather, few hours", "24", site_weather, lambda: make.hours(WEATHER, 23)),
    ("Site weather, hours", "876,600", site_weather, lambda: make.hours(WEATHER, 876_601)),
    ("Generators", "20", config, keys({"generators": named(21, {"profile": 1})})),
    ("Generators, cap", "10,000,000", config,
        keys("generators: {hydro: {profile: 1, max_mw: 10000001}}")),
    ("Generators, table of caps", "100 MB", caps, lambda: make.sparse("a.csv", 10**8 + 1)),
    ("Grid prices", "100 MB", prices, lambda: make.sparse("a.csv", 10**8 + 1)),
    ("Delivery, markets", "12", markets, table("market,port,lon,lat\n", "JPN,a,1,1\n", 13)),
    ("Delivery, ports", "10,000", ports, table("country,port,lon,lat\n", "THA,a,1,1\n", 10_001)),
    ("Delivery, distances", "100,000", distances, table(DISTANCES, "a,JPN,1\n", 100_001)),
    ("Delivery, a distance", "50,000", distances, table(DISTANCES, "Laem Chabang,JPN,50001\n", 1)),
    ("Delivery, costs", "100,000", delivery_costs,
        table("technology,parameter,value,unit\n", "a,b,1,c\n", 100_001)),
    ("Tariffs, rows", "100,000", read_columns,
        table("region,tariff (USD/MWh)\n", "a,50\n", 100_001)),
    ("Shapes, bytes", "4 GB", regions, lambda: make.sparse("a.gpkg", 4 * 2**30 + 1)),
    ("Shapes, unpacked", "4 GB", regions, lambda: make.archive("a.zip", ["a.shp"], 4 * 2**30 + 1)),
    ("Shapes, not UTF-8", "500 MB", regions, lambda: make.sparse("a.geojson", 5 * 10**8 + 1)),
    ("Regions", "20,000", regions, lambda: make.shapes(20_001)),
    ("Regions, GeoJSON", "20,000", regions, lambda: make.shapes(20_001, "a.geojson")),
    ("Weather, files", "20,000", weather, lambda: make.folder(20_001, ".nc")),
    ("Weather, files in a zip", "20,000", weather,
        lambda: make.archive("a.zip", [f"{n}.nc" for n in range(20_001)])),
    ("Weather, unpacked", "500 GB", weather,
        lambda: make.archive("a.zip", ["a.nc"], 500 * 10**9 + 1)),
    ("Weather, cells", "10,000,000", weather, lambda: make.netcdf(5001, 2000)),
    ("Weather, step", "0.01°", weather, lambda: make.netcdf(step_deg=0.009)),
    ("Weather, axis", "1,000,000", weather, lambda: make.netcdf(hours=1_000_001)),
    ("Weather, hours", "876,600", conversion, lambda: (1, 101)),
    ("Weather, cell-hours", "10,000,000,000", conversion, lambda: (114_065, 10)),
    (".cdsapirc", "100,000", account, lambda: make.sparse("rc", 100_001)),
    ("Atlas rasters", "300", config, keys({"bias": {"pv": ["a.tif"] * 301}})),
    ("Wind classes", "20", config, keys({"wind": {"classes": [{"turbine": "a"}] * 21}})),
    ("Land, layers", "30", config, keys({"land": {"layers": named(31, "a.shp")}})),
    ("Land, buffer", "100,000", config,
        keys("land: {layers: {a: {file: a.shp, buffer_m: 100001}}}")),
    ("Land, shapes", "2,000,000", layer, lambda: make.claimed_shapes(2_000_001)),
    ("Land, edges", "100,000,000", layer, lambda: make.line(100_000_001)),
    ("Land, unpacked", "2 GB", layer, lambda: make.archive("a.zip", ["a.shp"], 2 * 2**30 + 1)),
    ("Land, levels of zips", "3 levels", layer, lambda: make.nested_archive(4)),
    ("Land, pixels", "20,000,000,000", pixels, lambda: 2_000_001),
    ("Roads, features", "5,000,000", roads, lambda: make.claimed_shapes(5_000_001)),
    ("Roads, vertices", "60,000,000", roads, lambda: make.line(30_000_001)),
    ("Points for distances", "30,000,000", points, lambda: 3001),
    ("Bands of LCOE", "200", config, keys({"potential": {"bands_usd_per_mwh": [*range(201)]}})),
    ("Classes of a map", "17", config, keys({"maps": {"limits": [*range(18)]}})),
    ("Draws, uncertainty", "10,000", config, keys("uncertainty: {draws: 10001}")),
    ("Draws, finance", "100,000", config, keys("finance: {draws: 100001}")),
    ("Draws, hydrogen", "50,000", config, keys("finance: {hydrogen: {draws: 50001}}")),
    ("Policies", "20", config, keys({"finance": {"policies": named(21, {"capex_factor": 0.5})}})),
]
# fmt: on


def status_bytes(key: str) -> int:
    """One of this process's figures of memory."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(key)) * 1024


def read_capped(read: Callable[[Any], object], given: object, parent: Connection) -> None:
    """Send whether the input was refused, the message, the seconds and the added bytes."""
    cap = status_bytes("VmSize") + CAP_BYTES
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    held, start = status_bytes("VmRSS"), time.perf_counter()
    try:
        read(given)
        refused, message = False, "accepted"
    except Exception as error:
        refused = isinstance(error, InputError)
        message = str(error) if refused else repr(error)
    parent.send((refused, message, time.perf_counter() - start, status_bytes("VmHWM") - held))


def attempt(case: Case) -> bool:
    """Print a row for one limit, and tell whether it held."""
    name, figure, read, make_input = case
    ours, theirs = multiprocessing.Pipe(duplex=False)
    outcome = False, "no answer within the caps", CAP_S, CAP_BYTES
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        child = multiprocessing.get_context("fork").Process(
            target=read_capped, args=(read, make_input(), theirs)
        )
        child.start()
        theirs.close()
        with contextlib.suppress(EOFError):
            outcome = ours.recv() if ours.poll(CAP_S) else outcome
        child.kill()
        child.join()
    refused, message, seconds, added_bytes = outcome
    held = refused and figure in message
    message = " ".join(message.replace(f"{folder}/", "").split())
    verdict = message if held else f"FAILED: {message}"
    print(f"| {name} | {seconds:.2f} s | {added_bytes / 1e6:,.0f} MB | {verdict} |", flush=True)
    return held


def main(words: list[str]) -> None:
    cases = [case for case in CASES if not words or any(word in case[0] for word in words)]
    print("| Limit | Time | Peak memory added | Message |\n|---|---|---|---|")
    if failed := [case[0] for case in cases if not attempt(case)]:
        raise SystemExit(f"Not refused as stated: {'; '.join(failed)}")


if __name__ == "__main__":
    main(sys.argv[1:])
