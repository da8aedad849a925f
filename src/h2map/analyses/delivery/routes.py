"""Every route that a region may take to each market, whatever it costs."""

from collections.abc import Iterator
from dataclasses import dataclass

import geopandas as gpd
import numpy as np

from h2map.analyses.delivery import overland, sea
from h2map.analyses.delivery.earth import Points, great_circle_km, masses_at
from h2map.analyses.delivery.overland import Start, Way
from h2map.analyses.delivery.places import Port, read_distances, read_ports
from h2map.analyses.delivery.settings import DeliverySettings
from h2map.errors import InputError
from h2map.tables.text import quote

#: By region and market.
Routes = dict[tuple[str, str], list["Route"]]
_NO_LINE = np.empty((0, 2))


@dataclass(frozen=True)
class Route:
    """A trip through an export port, or without one straight to the market by truck or pipeline."""

    port: Port | None
    land_km: float
    sea_km: float
    land_line: Points
    sea_line: Points


def carrier_routes(
    regions: gpd.GeoDataFrame, markets: list[Port], settings: DeliverySettings
) -> Routes:
    """By truck to any port of the region's land mass and on by ship, or by truck all the way."""
    ports = read_ports(settings)
    own = read_distances(settings, ports, list(regions["region"]))
    starts = _starts(regions)
    legs = _land_legs(starts, ports, markets, settings)
    by_name = {port.name: port for port in ports}
    for (region, name), km in own.land_km.items():
        if region in starts:
            line = np.array([starts[region].point, by_name[name].position])
            legs[region][by_name[name], False] = (km, line)
    if settings.jetties:
        served = set(masses_at(_positions(ports)).tolist()) - {-1}
        for region, name, country in regions[["region", "name", "country"]].to_numpy():
            start = starts.get(region)
            if start and start.mass not in served and all(to for _, to in legs[region]):
                coast = overland.nearest_coast(start)
                km = settings.detour * float(great_circle_km(start.point, coast))
                jetty = Port(f"Own jetty of {name}", country, coast[0], coast[1], is_jetty=True)
                if km <= settings.max_land_km:
                    legs[region][jetty, False] = (km, np.array([start.point, coast]))

    used = list(dict.fromkeys(port for each in legs.values() for port, to in each if not to))
    approaches = sea.approaches(_positions(used))
    routes: Routes = {}
    for market in markets:
        voyages = dict(_voyages(market, used, approaches, own.sea_km))
        for region, each in legs.items():
            found = routes[region, market.country] = []
            for (port, is_market), (km, line) in each.items():
                if is_market and port == market:
                    found.append(Route(None, km, 0.0, line, _NO_LINE))
                elif not is_market and port in voyages:
                    found.append(Route(port, km, voyages[port][0], line, voyages[port][1]))
    return routes


def pipeline_routes(
    regions: gpd.GeoDataFrame, markets: list[Port], settings: DeliverySettings
) -> Routes:
    """The straight line, under the sea where need be, and the shortest way over land."""
    starts = _starts(regions)
    max_km = settings.max_pipeline_km / settings.detour
    over_land = _ways(starts, _positions(markets), max_km)
    routes: Routes = {}
    for region, start in starts.items():
        for number, market in enumerate(markets):
            ways = [over_land[region][number]] if number in over_land[region] else []
            if great_circle_km(start.point, market.position) <= max_km:
                ways.append(overland.straight_way(start.point, np.array(market.position)))
            detour = settings.detour
            routes[region, market.country] = [
                Route(None, detour * way.land_km, detour * way.sea_km, way.line, _NO_LINE)
                for way in ways
            ]
    return routes


def _positions(ports: list[Port]) -> Points:
    return np.array([port.position for port in ports]).reshape(-1, 2)


def _starts(regions: gpd.GeoDataFrame) -> dict[str, Start]:
    shaped = regions[~regions.is_empty & ~regions.geometry.isna()]
    return dict(zip(shaped["region"], map(overland.start_of, shaped.geometry), strict=True))


def _ways(starts: dict[str, Start], ends: Points, max_km: float) -> dict[str, dict[int, Way]]:
    """For each region, its ways over land by the number of their end."""
    masses = masses_at(ends)
    ways: dict[str, dict[int, Way]] = {region: {} for region in starts}
    for mass in {start.mass for start in starts.values()} & set(masses.tolist()) - {-1}:
        ids = [region for region, start in starts.items() if start.mass == mass]
        here = np.flatnonzero(masses == mass)
        points = np.array([starts[region].point for region in ids])
        found = overland.ways_over(mass, points, ends[here], max_km)
        for region, each in zip(ids, found, strict=True):
            ways[region] = {int(here[end]): way for end, way in each.items()}
    return ways


def _land_legs(
    starts: dict[str, Start], ports: list[Port], markets: list[Port], settings: DeliverySettings
) -> dict[str, dict[tuple[Port, bool], tuple[float, Points]]]:
    """For each region, the km and the line to each place in reach, and whether it is a market."""
    if settings.ports:
        for index in np.flatnonzero(masses_at(_positions(ports)) < 0):
            raise InputError(
                f"{settings.ports}: the port {quote(ports[index].name)} lies over 10 km from any "
                "land that h2map knows. Check its lon and lat."
            )
    ends = [*ports, *markets]
    ways = _ways(starts, _positions(ends), settings.max_land_km / settings.detour)
    return {
        region: {
            (ends[end], end >= len(ports)): (settings.detour * way.land_km, way.line)
            for end, way in each.items()
        }
        for region, each in ways.items()
    }


def _voyages(
    market: Port,
    ports: list[Port],
    approaches: list[sea.Approach | None],
    own_km: dict[tuple[str, str], float],
) -> Iterator[tuple[Port, tuple[float, Points]]]:
    """The km and the line from each port that has a way to the market."""
    arrival = sea.approaches(_positions([market]))[0]
    found = sea.routes_to(arrival, approaches) if arrival else [None] * len(ports)
    for port, voyage in zip(ports, found, strict=True):
        if (port.name, market.country) in own_km:
            line = voyage[1] if voyage else _positions([port, market])
            yield port, (own_km[port.name, market.country], line)
        elif voyage:
            yield port, voyage
