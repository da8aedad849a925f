import numpy as np
import pytest

from h2map.analyses.delivery import sea
from h2map.analyses.delivery.earth import length_km

MARKETS = [(139.67, 35.45), (129.39, 35.47), (103.70, 1.23), (9.93, 53.54)]
#: The km to Yokohama, Ulsan, Singapore and Hamburg by searoute 1.6.0, from node to node,
#: rounded to 10 km.
PORTS = {
    "Jakarta": ((106.88, -6.10), (6040, 5410, 950, 16510)),
    "Bontang": ((117.49, 0.10), (4890, 4550, 2220, 18140)),
    "Kupang": ((123.52, -10.19), (5810, 5650, 2770, 18350)),
    "Batam": ((104.00, 1.17), (5460, 4780, 50, 16010)),
    "Bintulu": ((113.06, 3.27), (4780, 4250, 1180, 17140)),
    "Muara": ((115.07, 5.03), (4600, 4080, 1450, 17410)),
    "Map Ta Phut": ((101.15, 12.67), (5480, 4770, 1450, 17410)),
    "Vung Tau": ((107.07, 10.35), (4570, 3870, 1220, 17180)),
    "Hai Phong": ((106.77, 20.83), (3960, 3250, 2480, 18440)),
    "Batangas": ((121.04, 13.75), (3490, 2960, 2600, 18560)),
    "Sihanoukville": ((103.50, 10.64), (5160, 4450, 1250, 17210)),
    "Yangon": ((96.25, 16.65), (7510, 6830, 2050, 15440)),
}


def route(start, end):
    port, market = sea.approaches(np.array([start, end]))
    return sea.routes_to(market, [port])[0]


def test_distances_are_those_of_searoute():
    ports = sea.approaches(np.array([position for position, _ in PORTS.values()]))
    for number, position in enumerate(MARKETS):
        market = sea.approaches(np.array([position]))[0]
        found = zip(ports, sea.routes_to(market, ports), PORTS.values(), strict=True)
        for port, (km, _), (_, expected) in found:
            on_lanes_km = km - length_km(port.line) - length_km(market.line)
            assert on_lanes_km == pytest.approx(expected[number], rel=0.05, abs=5)
            if expected[number] > 100:  # from Batam to Singapore, the ways to the lanes add half
                assert km == pytest.approx(expected[number], rel=0.05)


def test_a_route_crosses_the_date_line():
    km, line = route((-118.25, 33.72), MARKETS[0])  # Los Angeles, 8,830 km as the crow flies
    assert 8830 < km < 9700
    assert np.abs(np.diff(line[:, 0])).max() < 90


def test_a_ship_does_not_cross_the_isthmus_of_kra():
    km, _ = route((99.25, 10.42), (98.55, 9.95))  # Chumphon to Ranong, 90 km over land
    assert km > 2000


def test_a_place_far_inland_is_no_sea_port():
    assert sea.approaches(np.array([(102.6, 17.97)])) == [None]
