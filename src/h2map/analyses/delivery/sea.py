"""Sea routes: from each port by water to searoute's network of lanes, and along it to a market."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from h2map.analyses.delivery.earth import (
    KM_PER_DEG,
    Points,
    Raster,
    great_circle_km,
    land_within,
    length_km,
    trace,
)
from h2map.analyses.delivery.places import DATA

#: The outline lacks rivers, so a ship may leave a port over land, which counts this many times.
_LAND_WEIGHT = 20.0
#: A port that is further than this from open water and from any lane is no sea port.
MAX_INLAND_KM = 150
_TILE_DEG = 45


@dataclass(frozen=True)
class Approach:
    """The way from a port to the node at which it joins the lanes."""

    node: int
    line: Points


@cache
def lanes() -> tuple[Points, csr_array]:
    """The nodes of the lanes, and the km between neighbours. The date line is no border."""
    ends = pd.read_parquet(DATA / "sea-lanes.parquet").to_numpy().reshape(-1, 2)
    nodes, numbers = np.unique(ends, axis=0, return_inverse=True)
    start, end = numbers.reshape(-1, 2).T
    km = great_circle_km(nodes[start], nodes[end])
    return nodes, csr_array((km, (start, end)), shape=(len(nodes), len(nodes)))


def approaches(ports: Points) -> list[Approach | None]:
    """Each port's way to the node that is nearest by water, and not across a peninsula."""
    found: dict[int, Approach | None] = {}
    tiles = np.unique(ports // _TILE_DEG, axis=0, return_inverse=True)[1].ravel()
    for tile in np.unique(tiles):
        chosen = np.flatnonzero(tiles == tile)
        found |= zip(chosen.tolist(), _approaches_nearby(ports[chosen]), strict=True)
    return [found[index] for index in range(len(ports))]


def _approaches_nearby(ports: Points) -> list[Approach | None]:
    nodes = lanes()[0].copy()
    middle = ports[:, 0].mean()
    nodes[:, 0] = (nodes[:, 0] - middle + 180) % 360 - 180 + middle
    margin_deg = 3 + max(np.abs(nodes - port).max(axis=1).min() for port in ports)
    box = [*(ports.min(axis=0) - margin_deg), *(ports.max(axis=0) + margin_deg)]
    raster = Raster.over(box, 250_000, 0.04)
    is_land = raster.covered(land_within(*raster.bounds))
    near = np.flatnonzero(shapely.contains_xy(shapely.box(*raster.bounds), *nodes.T))
    cells = raster.cells(nodes[near])
    graph = raster.graph(np.where(is_land, _LAND_WEIGHT, 1.0))
    predecessors = dijkstra(graph, indices=cells, min_only=True, return_predecessors=True)[1]
    found: list[Approach | None] = []
    for port, cell in zip(ports, raster.cells(ports), strict=True):
        way = trace(predecessors, cell)
        reached = near[cells == way[-1]]
        node = reached[great_circle_km(nodes[reached], port).argmin()]
        inland_km = is_land.ravel()[way].sum() * raster.step_deg * KM_PER_DEG
        line = shapely.linestrings([port, *raster.centres(way)[1:-1], nodes[node]])
        points = shapely.get_coordinates(shapely.simplify(line, raster.step_deg))
        found.append(Approach(int(node), points) if inland_km <= MAX_INLAND_KM else None)
    return found


def routes_to(market: Approach, ports: list[Approach | None]) -> list[tuple[float, Points] | None]:
    """The km and the line from each port to a market, from one search of the lanes."""
    nodes, graph = lanes()
    km, predecessors = dijkstra(graph, False, market.node, return_predecessors=True)
    found: list[tuple[float, Points] | None] = []
    for port in ports:
        if port is None or not np.isfinite(km[port.node]):
            found.append(None)
            continue
        line = np.vstack([port.line, nodes[trace(predecessors, port.node)], market.line[::-1]])
        line[:, 0] = np.unwrap(line[:, 0], period=360)
        found.append((length_km(line), line))
    return found
