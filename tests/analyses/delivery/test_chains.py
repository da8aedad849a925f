import geopandas as gpd
import pandas as pd
import pytest
import shapely

from h2map.analyses.delivery import maps, summaries
from h2map.analyses.delivery.breakdown import breakdown
from h2map.analyses.delivery.chain_table import read_chain_table
from h2map.analyses.delivery.chains import Deliveries, deliver
from h2map.analyses.delivery.earth import great_circle_km
from h2map.analyses.delivery.places import read_distances, read_markets, read_ports
from h2map.analyses.delivery.routes import carrier_routes
from h2map.analyses.delivery.settings import DeliverySettings
from h2map.analyses.delivery.steps import PARTS
from h2map.analyses.registry import load_config
from h2map.config.maps import MapSettings
from h2map.errors import InputError
from h2map.figures.basemap import Basemap
from h2map.results.store import Results

PLACES = {
    "laos": ("LAO", 103.0, 18.5),
    "johor": ("MYS", 103.4, 2.0),
    "bali": ("IDN", 115.2, -8.4),
    "unsolved": ("IDN", 110.0, -7.3),
}
REGIONS = gpd.GeoDataFrame(
    {"region": list(PLACES), "name": list(PLACES), "country": [p[0] for p in PLACES.values()]},
    geometry=[shapely.Point(p[1:]).buffer(0.1) for p in PLACES.values()],
    crs=4326,
)
PORTS = "port,country,lon,lat\nVung Tau,VNM,107.07,10.35\nHai Phong,VNM,106.77,20.83\n"


def plants(product, usd_per_t=1000.0):
    table = pd.DataFrame(REGIONS.drop(columns="geometry")).assign(
        product=product,
        status=["optimal"] * 3 + ["no_data"],
        reason=[""] * 3 + ["It has no profile."],
        cost_usd_per_t=usd_per_t,
        kg_co2_per_kg=0.0,
        wacc_electrolyser=0.08,
    )
    return Results(table, "made up", True, "", "", "", "", 33.33, [], [])


def run(product, usd_per_t=1000.0, **delivery):
    config = load_config({"product": product, "delivery": {"markets": ["JPN", "SGP"], **delivery}})
    return deliver(plants(product, usd_per_t), REGIONS, config)


def write(tmp_path, text, name="table.csv"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return str(tmp_path / name)


@pytest.fixture(scope="module")
def ammonia():
    return run("ammonia")


@pytest.fixture(scope="module")
def gas():
    return run("hydrogen", 5000.0)


def by_place(deliveries):
    return deliveries.chains.query("product == delivered_as").set_index(["region", "market"])


def test_every_region_and_market_has_rows_whose_parts_add_up(ammonia):
    chains = ammonia.chains
    assert len(chains) == 4 * 2 * 2
    solved = chains[chains["region"] != "unsolved"]
    parts = solved[[f"{part}_usd_per_t" for part in PARTS]].sum(axis=1)
    assert list(parts) == pytest.approx(list(solved["delivered_usd_per_t"]))
    unsolved = chains[chains["region"] == "unsolved"]
    assert unsolved["delivered_usd_per_t"].isna().all()
    assert set(unsolved["reason"]) == {"It has no profile."}


def test_trucks_stay_on_their_land_mass(ammonia):
    rows, ports = by_place(ammonia), {port.name: port for port in read_ports(DeliverySettings())}
    assert ports[rows.loc[("laos", "JPN"), "port"]].country == "VNM"
    assert 114.45 < ports[rows.loc[("bali", "SGP"), "port"]].lon < 115.75
    assert tuple(rows.loc[("johor", "SGP"), ["port", "sea_km"]]) == ("", 0)


def test_a_truck_goes_round_a_gulf(tmp_path):
    settings = DeliverySettings(ports=write(tmp_path, PORTS), max_land_km=5000, detour=1)
    routes = carrier_routes(REGIONS[1:2], read_markets(settings)[:1], settings)["johor", "JPN"]
    km = {route.port.name: route.land_km for route in routes}
    assert km["Vung Tau"] > 2 * great_circle_km((103.4, 2.0), (107.07, 10.35))


def test_own_distances_decide_the_port_and_an_island_is_flagged(tmp_path):
    distances = write(tmp_path, "Region;Port;Market;Sea (km);Land km\nlaos;vung tau;Japan;900;10\n")
    own = {"ports": write(tmp_path, PORTS, "ports.csv"), "markets": ["JPN"]}
    rows = by_place(run("methanol", distances=distances, **own))
    laos = rows.loc["laos", "JPN"]
    assert tuple(laos[["port", "land_km", "sea_km"]]) == ("Vung Tau", 10, 900)
    assert laos["eu_limit"] == "unknown"  # the source of its carbon is not known
    assert rows.loc[("bali", "JPN"), "status"] == "own jetty"
    assert by_place(run("methanol", jetties=False, **own))["status"]["bali", "JPN"] == "no chain"


def test_gas_goes_by_pipeline_or_asks_for_a_carrier(gas):
    rows = by_place(gas)
    assert rows.loc[("johor", "SGP"), "pipeline_usd_per_t"] > 0
    assert rows.xs("JPN", level="market")["delivered_usd_per_t"].isna().all()
    assert "set `product` to ammonia" in gas.warnings[0]


def test_the_cheapest_carrier_wins(ammonia, gas):
    table = summaries.carriers({"base": ammonia, "gas": gas}).query("use == 'hydrogen'")
    winners = table.set_index(["region", "market"])["product"]
    assert (winners["johor", "SGP"], winners["johor", "JPN"]) == ("hydrogen", "ammonia")
    assert winners["unsolved"].isna().all()


def test_an_own_product_needs_rows():
    with pytest.raises(InputError, match="no rows for iron_truck, iron_terminal, iron_ship"):
        read_chain_table(DeliverySettings(), "iron")


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("ports", "port,country,lon,lat\nA,VNM,10.3,107.1", "swapped"),
        ("ports", PORTS + "vung tau,VNM,107,10", "row 2 has the same port"),
        ("ports", PORTS + "Da Nang", "row 4.*no value"),
        ("ports", PORTS.replace("lat", "lat (°S)"), "no header"),
        ("distances", "port,market,sea_km\n,JPN,1", "no port"),
        ("table", "technology,parameter,value,unit\nbunker,price,,", "no value"),
        ("table", "technology,parameter,value,unit\nbunker,price,50,S$/MWh", "to USD/MWh"),
        ("table", "technology,parameter,value,unit\nammonia_ship,loss,1%,%/year", "fraction/day"),
        (
            "table",
            "technology,parameter,value,unit,in\nbunker,price,9,$/MWh,JPN",
            "holds countries",
        ),
        ("markets", "market,port,lon,lat\nAtlantis,A,1,1", "not a country"),
        ("distances", "port,market,sea_km\nJakata,JPN,1", "Did you mean Jakarta"),
        ("distances", "port,market,sea_km\nJakarta,JPN,n/a", "no distance"),
        ("distances", "region,port,land_km\nnowhere,Jakarta,1", "not a region"),
        ("table", "technology,parameter,value,unit\namonia_ship,speed,30,km/h", "Use ammonia_ship"),
        ("table", "technology,parameter,value,unit\nammonia_ship,speed,16,knots", "to km/h"),
        ("table", "technology,parameter,value,unit\nammonia_ship,wacc,8,fraction", "from 0 to"),
    ],
)
def test_bad_tables_get_a_message(tmp_path, key, text, message):
    settings = DeliverySettings(**{key: write(tmp_path, text)})
    with pytest.raises(InputError, match=message):
        read_chain_table(settings, "ammonia")
        read_markets(settings)
        read_distances(settings, read_ports(settings), list(PLACES))


def test_numbers_of_another_product_are_not_dropped_in_silence(tmp_path, caplog):
    text = "technology,parameter,value,unit\nnh3_ship,speed,9,km/h"
    settings = DeliverySettings(table=write(tmp_path, text), costs={"iron_ship": {"speed": 9}})
    assert read_chain_table(settings, "ammonia").get("ammonia_ship", "speed", "JPN") != 9
    assert "nh3_ship are not used" in caplog.text
    assert "delivery.costs: the numbers of iron_ship are not used" in caplog.text


@pytest.mark.parametrize("heading", ["country", "market", "Country code", "ISO", "Region"])
def test_a_row_for_one_country_holds_only_there(tmp_path, heading):
    text = f"technology,parameter,{heading},value,unit\ncountry,gas_price,JPN,99,USD/MMBtu"
    table = read_chain_table(DeliverySettings(table=write(tmp_path, text)), "ammonia")
    assert table.get("country", "gas_price", "JPN") == 99
    assert table.get("country", "gas_price", "KOR") < 99


@pytest.mark.parametrize(
    ("parameter", "cells", "value"),
    [
        ("capex", "1395,US$ per tonne", 1395),
        ("opex", "3.5,%/yr", 0.035),
        ("opex", "3.5%,%/year", 0.035),
        ("opex", "3.5%,fraction/year", 0.035),
        ("storage_time", "9,d\nSource: own study, 2024", 9),
    ],
)
def test_units_as_people_write_them(tmp_path, parameter, cells, value):
    text = f"technology,parameter,value,unit\nammonia_terminal,{parameter},{cells}"
    table = read_chain_table(DeliverySettings(table=write(tmp_path, text)), "ammonia")
    assert table.get("ammonia_terminal", parameter, "THA") == value


@pytest.mark.parametrize(
    "text",
    [
        PORTS + "\nSource: World Port Index, 2019\n* planned",
        PORTS.replace("Vung Tau", "Vung\N{NO-BREAK SPACE}Tau"),
        PORTS.replace("lon,lat", "Longitude (°E),Latitude [deg]"),
        PORTS.replace("lat\n", "lat\n,,(degrees),(degrees)\n"),
    ],
)
def test_ports_as_people_save_them(tmp_path, text):
    clean = read_ports(DeliverySettings(ports=write(tmp_path, PORTS)))
    assert read_ports(DeliverySettings(ports=write(tmp_path, text))) == clean


def test_distances_under_a_row_of_units(tmp_path):
    text = "port,market,sea_km\n,,(km)\nJakarta,JPN,5900\nNote: by the Lombok Strait"
    settings = DeliverySettings(distances=write(tmp_path, text))
    assert read_distances(settings, read_ports(settings)).sea_km == {("Jakarta", "JPN"): 5900}


def test_figures_are_drawn_though_no_market_is_in_reach(tmp_path):
    run("hydrogen", markets=["DEU"]).write(tmp_path / "stored.parquet")
    deliveries = Deliveries.read(tmp_path / "stored.parquet")
    results, basemap, settings = plants("hydrogen"), Basemap(REGIONS), MapSettings()
    pages = [
        maps.route_maps(results, deliveries, basemap, settings),
        maps.gap_maps(results, deliveries, basemap, settings),
        maps.carrier_maps({"a": results}, summaries.carriers({"a": deliveries}), basemap, settings),
        breakdown(results, summaries.cheapest(deliveries), settings),
    ]
    for page in pages:
        page.save(tmp_path / "figure.png", 50)
        assert page.caption.synthetic
    assert "No region reaches a market" in pages[-1].caption.subtitle
    assert list(summaries.limits(deliveries)["place"]) == ["At the gate"]
