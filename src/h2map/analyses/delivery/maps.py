"""Maps of delivery: routes and costs, the gap to fossil, and the cheapest carrier."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import pyproj
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from h2map.analyses.delivery.chains import ASK_FOR_A_CARRIER, OWN_JETTY, Deliveries
from h2map.analyses.delivery.earth import Points, land_within
from h2map.analyses.delivery.summaries import USES
from h2map.config.maps import MapSettings
from h2map.figures.basemap import SEA, Basemap, to_paths
from h2map.figures.choropleth import HATCH, Panel, draw_regions, map_page
from h2map.figures.key import KEY_HEIGHT_IN, Key, draw_key
from h2map.figures.measures import sources
from h2map.figures.page import ALERT, INK, MARGIN_IN, MUTED, Caption, Page, shorten
from h2map.figures.scale import Scale, make_scale
from h2map.figures.surroundings import credited, draw_surroundings
from h2map.results.store import Results
from h2map.tables.countries import country_name

_CREDIT = "Sea lanes: searoute. Ports, unless they are your own: World Port Index and searoute."
_SHIP, _TRUCK = "#0072b2", "#b3261e"
_CARRIER_COLOURS = ("#009e73", "#56b4e9", "#e69f00", "#cc79a7", "#0072b2", "#d55e00", "#f0e442")
_TITLE_IN, _GAP_IN = 0.22, 0.08


def words_of(good: str) -> str:
    """A good within a sentence."""
    return good.replace("_", " ").replace("-", " ")


def route_maps(
    results: Results, deliveries: Deliveries, basemap: Basemap, settings: MapSettings
) -> Page:
    """For each market, the regions' delivered cost and first legs, beside the whole routes."""
    chains = deliveries.chains.query("product == delivered_as").set_index("region")
    costs = chains["delivered_usd_per_t"] * settings.per_usd
    good, is_gas = words_of(results.product), results.product == "hydrogen"
    caption = Caption(
        f"Delivered cost of green {good}",
        f"By pipeline, to markets in reach. {ASK_FOR_A_CARRIER}"
        if is_gas
        else "By truck and ship, through the port that is cheapest overall",
        f"{_CREDIT} {sources(settings, results)}",
        results.synthetic,
    )
    key = Key(make_scale(costs, settings.colours), f"{settings.currency}/t of {good}", "No chain")
    left_in = 0.56 * (settings.width_in - 2 * MARGIN_IN)
    height_in = left_in * float(np.clip(basemap.aspect, 0.45, 0.8))
    row_in = height_in + _TITLE_IN
    page = Page(
        credited(caption, settings),
        settings.width_in,
        len(deliveries.markets) * row_in + KEY_HEIGHT_IN + 0.3,
    )
    project = basemap.project.transform
    marks: dict[str, Artist] = {}
    for number, (market, (port, *position)) in enumerate(deliveries.markets.items()):
        top, chosen = 0.26 + _TITLE_IN + number * row_in, chains["market"] == market
        near = page.axes(0, top, left_in, height_in)
        far = page.axes(left_in + _GAP_IN, top, page.inner_in - left_in - _GAP_IN, height_in)
        title = shorten(f"To {country_name(market)} ({port})", left_in, 7.5, "bold")
        near.set_title(title, loc="left", size=7.5, weight="bold", pad=3)
        draw_surroundings(near, basemap, settings)
        marks |= draw_regions(near, basemap, costs[chosen], key)
        rows = chains[chosen].dropna(subset="delivered_usd_per_t")
        by_land = [np.reshape(line, (-1, 2)) for line in rows["land_line"]]
        shipped = rows[rows["port"] != ""].drop_duplicates("port")
        by_sea = [np.reshape(line, (-1, 2)) for line in shipped["sea_line"]]
        is_jetty = (shipped["status"] == OWN_JETTY).to_numpy()
        land, sea = (
            [np.column_stack(project(*line.T)) for line in lines] for lines in (by_land, by_sea)
        )
        _draw_routes(near, land, sea, is_jetty)
        _draw_overview(far, by_land, by_sea, np.array(position), basemap)
    handles = {"Pipeline" if is_gas else "Truck": Line2D([], [], color=_TRUCK, lw=1)}
    if not is_gas:
        handles["Ship"] = Line2D([], [], color=_SHIP, lw=1)
        for label, marker in (("Port", "s"), ("Own jetty", "^")):
            handles[label] = Line2D([], [], ls="", marker=marker, ms=3.5, mfc="white", mec=INK)
    handles["Market"] = Line2D([], [], ls="", marker="*", ms=7, color=INK)
    page.legend(list(handles.values()), list(handles))
    draw_key(page, near, key, marks)
    return page


def _draw_routes(
    axes: Axes, by_land: Sequence[Points], by_sea: Sequence[Points], is_jetty: np.ndarray
) -> None:
    for lines, colour in ((by_sea, _SHIP), (by_land, _TRUCK)):
        drawn = LineCollection(lines, colors=colour, linewidths=0.35, zorder=5)
        axes.add_collection(drawn, autolim=False)
    ports = np.array([line[0] for line in by_sea]).reshape(-1, 2)
    for chosen, marker in ((~is_jetty, "s"), (is_jetty, "^")):
        x, y = ports[: len(chosen)][chosen].T
        axes.scatter(x, y, 4, "white", marker=marker, edgecolors=INK, linewidths=0.35, zorder=6)


def _draw_overview(
    axes: Axes, by_land: list[Points], by_sea: list[Points], market: Points, basemap: Basemap
) -> None:
    """The whole routes in degrees, with the market on the side of the date line that they reach."""
    if by_sea:
        market = by_sea[0][-1]
    back = pyproj.Transformer.from_crs(basemap.crs, 4326, always_xy=True)
    regions = np.column_stack(back.transform(*basemap.points.T))
    points = np.vstack([regions, market, *by_land, *by_sea])
    low, high = points.min(axis=0), points.max(axis=0)
    shape = np.array(axes.bbox.size) * (1 / np.cos(np.radians((low[1] + high[1]) / 2)), 1)
    half = shape * ((high - low + 4) / shape).max() * 0.54
    (west, south), (east, north) = (low + high) / 2 - half, (low + high) / 2 + half
    land = shapely.simplify(land_within(west, south, east, north), (east - west) / 1000)
    paths = to_paths(land[shapely.area(land) > ((east - west) / 500) ** 2])
    axes.add_collection(PathCollection(paths, facecolors="#cfd5da", linewidths=0), autolim=False)
    _draw_routes(axes, by_land, by_sea, np.zeros(0, dtype=bool))
    axes.scatter(market[0], market[1], 55, INK, marker="*", edgecolors="white", lw=0.4, zorder=7)
    axes.set(xlim=(west, east), ylim=(south, north), xticks=[], yticks=[], facecolor=SEA)
    axes.spines[:].set_visible(False)
    if not by_land:
        axes.text(0.03, 0.04, "No region reaches it", color=ALERT, transform=axes.transAxes)


def gap_maps(
    results: Results, deliveries: Deliveries, basemap: Basemap, settings: MapSettings
) -> Page:
    """The CO₂ price that closes the gap, at the gate and in each market."""
    rows = deliveries.table.query("product == delivered_as").set_index("region")
    prices = rows["closing_co2_usd_per_t"].astype(float) * settings.per_usd
    panels = []
    for market in ("", *deliveries.markets):
        chosen = rows["market"] == market
        gas = rows.loc[chosen, "gas_usd_per_mmbtu"].dropna() * settings.per_usd
        title = f"In {country_name(market)}" if market else "At the gate"
        if len(gas):
            span = " to ".join(dict.fromkeys(f"{value:,.1f}" for value in (gas.min(), gas.max())))
            title += f", gas at {span}"
        panels.append(Panel(basemap, prices[chosen], title))
    good = words_of(results.product)
    caption = Caption(
        f"The CO₂ price at which green {good} costs as much as grey",
        f"Gas prices are in {settings.currency}/MMBtu. They are examples unless you gave your own."
        if rows["grey_usd_per_t"].notna().any()
        else f"There is nothing to compare with. Add grey_{results.product} to `delivery.table`.",
        sources(settings, results),
        results.synthetic,
    )
    label = f"{settings.currency}/t of CO₂"
    key = Key(make_scale(prices, settings.colours), label, "No chain, or no such price")
    return map_page(panels, key, caption, settings)


def carrier_maps(
    scenarios: Mapping[str, Results], table: pd.DataFrame, basemap: Basemap, settings: MapSettings
) -> Page:
    """The cheapest product from each region: a row for each market, and a column for each use."""
    products = list(dict.fromkeys(words_of(results.product) for results in scenarios.values()))
    colours = tuple(_CARRIER_COLOURS[n % len(_CARRIER_COLOURS)] for n in range(len(products)))
    key = Key(Scale(tuple(range(len(products) + 1)), colours), "", "No chain")
    caption = Caption(
        "Which carrier costs least",
        f"Compared: {', '.join(products)}"
        + ("" if len(products) > 1 else ". Add scenarios with other products to compare them."),
        f"{_CREDIT} {sources(settings, *scenarios.values())}",
        any(results.synthetic for results in scenarios.values()),
    )
    markets = list(table["market"].unique())
    frame_in = (settings.width_in - 2 * MARGIN_IN - _GAP_IN) / 2
    height_in = frame_in * float(np.clip(basemap.aspect, 0.3, 0.8))
    page = Page(
        credited(caption, settings),
        settings.width_in,
        0.26 + len(markets) * (height_in + _TITLE_IN),
    )
    classes = {product: number + 0.5 for number, product in enumerate(products)}
    for (market, use), rows in table.set_index("region").groupby(["market", "use"]):
        top = 0.26 + _TITLE_IN + markets.index(market) * (height_in + _TITLE_IN)
        axes = page.axes(list(USES).index(use) * (frame_in + _GAP_IN), top, frame_in, height_in)
        title = f"To {country_name(market)}, as {use}"
        axes.set_title(title, loc="left", size=7.5, weight="bold", pad=3)
        draw_surroundings(axes, basemap, settings)
        draw_regions(axes, basemap, rows["product"].dropna().map(words_of).map(classes), key)
    handles = [Patch(facecolor=colour) for colour in colours]
    handles.append(Patch(facecolor="white", edgecolor=MUTED, hatch=HATCH, linewidth=0.4))
    page.legend(handles, [*map(str.capitalize, products), key.missing])
    return page
