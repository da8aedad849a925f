"""Ports, markets and distances: the packaged ones, or those of the user's tables."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from h2map.analyses.delivery.settings import DeliverySettings
from h2map.errors import InputError
from h2map.files import locate
from h2map.tables.countries import to_iso3
from h2map.tables.numbers import read_numbers
from h2map.tables.table import Table, as_text, has, read_table
from h2map.tables.text import listing, nearest, quote, words

DATA = Path(__file__).parent / "data"
MAX_MARKETS, MAX_PORTS, MAX_ROWS = 12, 10_000, 100_000
MAX_KM = 50_000

_PORT = ("name", "port name")
_POSITION = {"lon": ("longitude", "long", "lng", "x"), "lat": ("latitude", "y")}
#: A heading with the unit that its column has anyway, as in `Latitude (°N)` or `sea_km (km)`.
_WITH_UNIT = re.compile(
    r"(lon|long|lng|longitude)(?: decimal)?(?: deg| degrees?)?(?: e| east)?"
    r"|(lat|latitude)(?: decimal)?(?: deg| degrees?)?(?: n| north)?"
    r"|(sea km|land km) km"
)
_FOOTNOTE = re.compile(r"[*#`†¹²³]|(notes?|sources?)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Port:
    """A port in a country (ISO3), in degrees. A market is the port that it imports through."""

    name: str
    country: str
    lon: float
    lat: float
    is_jetty: bool = False

    @property
    def position(self) -> tuple[float, float]:
        """Longitude and latitude."""
        return self.lon, self.lat


@dataclass(frozen=True)
class Distances:
    """The user's own distances: by port and market at sea, and by region and port on land."""

    sea_km: dict[tuple[str, str], float] = field(default_factory=dict)
    land_km: dict[tuple[str, str], float] = field(default_factory=dict)


def read_small_table(
    path: Path, columns: Mapping[str, tuple[str, ...]], limit: int = MAX_ROWS
) -> Table:
    """A table that has these columns, each under its name or one of its other names."""
    test = has(*((name, *others) for name, others in columns.items()))
    table = read_table(path, lambda row: test(list(map(_without_unit, row))), listing(columns))
    table = _without_footnotes(replace(table, header=list(map(_without_unit, table.header))))
    if len(table.rows) > limit:
        raise InputError(
            f"{table.name} has more than the limit of {limit:,} rows. Keep only the rows that you "
            "need."
        )
    return table


def _without_unit(heading: str) -> str:
    match = _WITH_UNIT.fullmatch(words(heading))
    return next(filter(None, match.groups())) if match else heading


def _without_footnotes(table: Table) -> Table:
    """Without the last rows that begin like a note and fill at most two cells. One row stays."""
    end = len(table.rows)
    while end > 1:
        cells = list(filter(None, map(as_text, table.rows[end - 1])))
        if len(cells) > 2 or not _FOOTNOTE.match(cells[0]):
            break
        end -= 1
    return table.keep(range(end))


def read_ports(settings: DeliverySettings) -> list[Port]:
    """The export ports."""
    path = locate(settings.ports) if settings.ports else DATA / "ports.csv"
    columns = {"port": _PORT, "country": ("iso3",), **_POSITION}
    table = read_small_table(path, columns, MAX_PORTS)
    ports = _ports(table, table.column(("country", "iso3")))
    _refuse_repeats(table, [words(port.name) for port in ports], "port")
    return ports


def read_markets(settings: DeliverySettings) -> list[Port]:
    """The markets, one port for each."""
    if isinstance(settings.markets, str) and not settings.market_table.exists():
        raise InputError(
            f"delivery.markets: there is no file {quote(settings.markets)}. "
            "Give the path of a table, or a list in brackets such as [JPN, KOR]."
        )
    columns = {"market": ("country",), "port": _PORT, **_POSITION}
    table = read_small_table(settings.market_table, columns, MAX_MARKETS)
    markets = _ports(table, table.column("market" if table.columns("market") else "country"))
    _refuse_repeats(table, [market.country for market in markets], "market")
    if isinstance(settings.markets, str):
        return markets
    known = {market.country: market for market in markets}
    for text in settings.markets:
        if to_iso3(text) not in known:
            raise InputError(
                f"delivery.markets: {quote(text)} is not one of {listing(known)}. For another "
                "market, give a table with the columns market, port, lon and lat."
            )
    return list(dict.fromkeys(known[to_iso3(text) or ""] for text in settings.markets))


def read_distances(
    settings: DeliverySettings, ports: list[Port], regions: Collection[str] | None = None
) -> Distances:
    """The user's distances. Their regions are checked if the study's are given."""
    distances = Distances()
    if not settings.distances:
        return distances
    table = read_small_table(locate(settings.distances), {"port": _PORT, "sea km": ("land km",)})
    names = {words(port.name): port.name for port in ports}
    ids = {region.casefold(): region for region in regions or ()}
    texts = [table.texts(table.find(name)) for name in (("port", *_PORT), "market", "region")]
    is_empty = np.ones(len(table.rows), dtype=bool)
    for heading, found in (("sea km", distances.sea_km), ("land km", distances.land_km)):
        if (column := table.find(heading)) is None:
            continue
        values = read_numbers(table, column, gaps=True).values
        is_empty &= np.isnan(values)
        for row in np.flatnonzero(~np.isnan(values)):
            port, market, region = (cells[row] for cells in texts)
            if not port:
                raise table.error(row, None, "there is no port. Fill it in.")
            if words(port) not in names:
                close = nearest(port, names.values())
                advice = f"Did you mean {close}?" if close else "List it in `delivery.ports`."
                raise table.error(row, None, f"{quote(port)} is not a known port. {advice}")
            if not 0 <= values[row] <= MAX_KM:
                raise table.error(row, column, f"give a distance from 0 to {MAX_KM:,} km.")
            if heading == "sea km":
                key = (names[words(port)], _country(table, int(row), market))
            elif region and (regions is None or region.casefold() in ids):
                key = (ids.get(region.casefold(), region), names[words(port)])
            else:
                problem = f"{quote(region)} is not a region of the study. Give its id."
                raise table.error(row, None, problem)
            if found.setdefault(key, float(values[row])) != values[row]:
                raise table.error(
                    row,
                    column,
                    "an earlier row gives another distance. Remove one of the two rows.",
                )
    for row in np.flatnonzero(is_empty):
        raise table.error(row, None, "there is no distance. Fill it in, or remove the row.")
    return distances


def _ports(table: Table, country_column: int) -> list[Port]:
    position = []
    for (name, others), limit in zip(_POSITION.items(), (180, 90), strict=True):
        column = table.column((name, *others))
        position.append(read_numbers(table, column, small=True).values)
        for row in np.flatnonzero(np.abs(position[-1]) > limit):
            problem = f"give degrees from -{limit} to {limit}. Are lon and lat swapped?"
            raise table.error(row, column, problem)
    names = [" ".join(name.split()) for name in table.texts(table.column(("port", *_PORT)))]
    if "" in names:
        raise table.error(names.index(""), None, "the port has no name. Give it one.")
    lines = zip(names, table.texts(country_column), *position, strict=True)
    return [
        Port(name, _country(table, row, country), float(lon), float(lat))
        for row, (name, country, lon, lat) in enumerate(lines)
    ]


def _country(table: Table, row: int, text: str) -> str:
    if code := to_iso3(text):
        return code
    raise table.error(row, None, f"{quote(text)} is not a country. Use its ISO3 code, such as JPN.")


def _refuse_repeats(table: Table, names: list[str], kind: str) -> None:
    first: dict[str, int] = {}
    for row, name in enumerate(names):
        if first.setdefault(name, row) != row:
            earlier = table.row_numbers[first[name]]
            raise table.error(
                row, None, f"row {earlier} has the same {kind}. Remove one of the two rows."
            )
