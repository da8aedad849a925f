import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.columns import FIGURES
from support.studies import made_up_site

from h2map.analyses.cells import cell_plants
from h2map.analyses.cells.cell_plants import (
    country_cells,
    piece_rows,
    pieces_table,
    region_pieces,
    whole_cells,
)
from h2map.analyses.registry import load_config
from h2map.errors import InputError
from h2map.profiles.cells import CellStore, Part, write_part
from h2map.profiles.series import Origin
from h2map.results.assumptions import Assumptions
from h2map.results.sizing import size_site
from h2map.weather.source import WeatherGrid

GRID = WeatherGrid(100, 10, 0.5, 0.25, 3, 2)
SITES = [made_up_site(area_km2=np.inf, seed=cell, hours=96) for cell in range(6)]
GAPPY = 5
CHEAP_WIND = {"wind": {"capex": 800, "opex": 40}}


def size_pieces(assumptions, store, pieces, workers):
    return pieces_table(store, pieces, piece_rows(assumptions, store, pieces, workers))


def assumptions(**keys):
    return Assumptions.read(load_config(keys))


def pieces(cells, **columns):
    return pd.DataFrame({"cell": cells, "region": "a", "country": "THA", "area_km2": 9.0} | columns)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    path = tmp_path_factory.mktemp("cells") / "part.nc"
    pv, wind = np.array([(site.profile.pv, site.profile.wind) for site in SITES]).swapaxes(0, 1)
    wind[GAPPY, 30:] = np.nan
    part = Part(GRID, np.arange(6), SITES[0].profile.time, Origin("synthetic", True), "")
    write_part(path, part, [(pv, wind)])
    return CellStore([path])


def test_a_sliver_gets_the_plant_of_unlimited_land_on_its_own_profile(store):
    table = size_pieces(assumptions(), store, pieces([4, 0, 4], area_km2=1e-6), 1)
    rows = [size_site(assumptions(), SITES[cell]) for cell in (4, 0, 4)]
    expected = [row["lcoh_usd_per_kg"] for row in rows]
    assert list(table["lcoh_usd_per_kg"]) == pytest.approx(expected, rel=1e-5)
    assert table[["cell", "lon", "lat"]].to_numpy()[:2].tolist() == [
        [4, 100.5, 10.25],
        [0, 100, 10],
    ]
    assert (table[["area_km2", "pv_area_km2", "wind_area_km2"]] == 1e-6).all(axis=None)
    assert set(table) == {"cell", "lon", "lat", "area_km2", *rows[0]}


def test_a_piece_takes_its_regions_wacc_and_its_countrys_costs(store, tmp_path):
    wacc = tmp_path / "wacc.csv"
    wacc.write_text("country,region,wacc\nTHA,,5%\nTHA,b,9%\nVNM,,5%\n")
    given = assumptions(wacc=str(wacc), costs={"water": {"price": {"VNM": 100}}})
    three = pieces([1, 1, 1], region=["a", "b", "c"], country=["THA", "THA", "VNM"])
    table = size_pieces(given, store, three, 1)
    assert list(table["wacc_pv"]) == [0.05, 0.09, 0.05]
    assert list(table["water_usd_per_kg"]) == pytest.approx([0.021 * 2.37, 0.021 * 2.37, 2.1])


def test_a_technology_without_land_is_not_built(store):
    some = pieces([1] * 4, pv_area_km2=[1, 0, 1, 0], wind_area_km2=[1, 1, 0, 0])
    table = size_pieces(assumptions(costs=CHEAP_WIND), store, some, 1)
    assert list(table["status"]) == ["optimal", "optimal", "optimal", "infeasible"]
    assert (table[["pv_mw", "wind_mw"]][:3] > 0).to_numpy().tolist() == [[1, 1], [0, 1], [1, 0]]


def test_a_density_of_zero_rules_a_technology_out(store):
    given = assumptions(costs=CHEAP_WIND, wind={"density_mw_per_km2": 0})
    table = size_pieces(given, store, pieces([1], area_km2=900), 1)
    assert (table["status"][0], table["wind_mw"][0]) == ("optimal", 0)


def test_land_caps_a_cell_as_it_does_a_region(store):
    given = assumptions(land={"limit": True}, costs=CHEAP_WIND)
    some = pieces([1] * 3, pv_area_km2=[900, 900, 1], wind_area_km2=[900, 1, 1])
    table = size_pieces(given, store, some, 1)
    assert list(table["status"]) == ["optimal", "optimal", "infeasible"]
    assert list(table["land_limited"]) == [False, True, True]
    assert table["wind_mw"][1] == pytest.approx(4)


def test_missing_weather_gives_a_reason_and_no_figures(store):
    table = size_pieces(assumptions(), store, pieces([GAPPY, 0]), 1)
    assert list(table["status"]) == ["no_data", "optimal"]
    assert "wind" in table["reason"][0] and "06:00" in table["reason"][0]
    assert table.loc[0, list(FIGURES)].isna().all()


def test_no_pieces_and_unknown_areas_are_refused(store):
    with pytest.raises(InputError, match="No region has land within the weather"):
        size_pieces(assumptions(), store, pieces([]), 1)
    with pytest.raises(ValueError, match="must be numbers"):
        size_pieces(assumptions(), store, pieces([0], pv_area_km2=np.nan), 1)


def test_workers_and_batches_change_nothing(store, monkeypatch):
    some = pieces([3, GAPPY, 0, 2, 1, 4])
    alone = size_pieces(assumptions(), store, some, 1)
    monkeypatch.setattr(cell_plants, "BATCH_VALUES", 96)
    monkeypatch.setattr(cell_plants, "SECONDS_PER_WORKER", 1e-6)
    shared = size_pieces(assumptions(), store, some, 2)
    pd.testing.assert_frame_equal(shared, alone, check_exact=True)


@given(
    st.dictionaries(
        st.tuples(st.sampled_from("abc"), st.integers(0, 3)), st.integers(1, 4), min_size=1
    )
)
def test_a_cell_holds_all_its_land_and_goes_to_the_region_with_most(areas):
    rows = [(*place, float(area)) for place, area in areas.items()]
    overlap = pd.DataFrame(rows, columns=["region", "cell", "area_km2"])
    regions = pd.DataFrame({"region": list("cab"), "name": "", "country": list("CAB")})
    cells = whole_cells(region_pieces(overlap, regions))
    assert list(cells["cell"]) == sorted(set(overlap["cell"]))
    for cell in cells.itertuples():
        shares = {region: area for (region, at), area in sorted(areas.items()) if at == cell.cell}
        assert cell.area_km2 == cell.wind_area_km2 == sum(shares.values())
        assert cell.region == cell.country.lower() == max(shares, key=shares.get)


def test_a_border_cell_has_a_piece_for_each_country():
    overlap = pd.DataFrame({"region": list("abcc"), "cell": [0, 0, 0, 1], "area_km2": [2, 3, 4, 1]})
    regions = pd.DataFrame({"region": list("abc"), "name": "", "country": ["THA", "THA", "LAO"]})
    sides = country_cells(region_pieces(overlap, regions))
    rows = sides[["cell", "country", "region", "area_km2"]].to_numpy().tolist()
    assert rows == [[0, "LAO", "c", 4], [0, "THA", "b", 5], [1, "LAO", "c", 1]]
