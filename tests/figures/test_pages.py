from dataclasses import replace

import geopandas as gpd
import pandas as pd
import pytest
from PIL import Image
from shapely import box
from support.studies import made_up_site

from h2map.config.load import load_config
from h2map.errors import InputError
from h2map.figures.basemap import Basemap
from h2map.figures.clock import at_longitude
from h2map.figures.costs import country_chart, ranking_chart
from h2map.figures.map_set import draw_map_set
from h2map.figures.maps import measure_map
from h2map.figures.measures import measures
from h2map.figures.operation import dispatch_chart, storage_chart
from h2map.figures.page import font_families
from h2map.profiles.series import Origin
from h2map.profiles.store import ProfileStore, write_profiles
from h2map.regions.store import Boundaries, write_regions
from h2map.results.assumptions import Assumptions
from h2map.results.networks import load_network, prove_site, save_network
from h2map.results.scenario import scenario_results
from h2map.results.sizing import size_regions, size_site
from h2map.results.weather_part import weather_assumptions
from h2map.workflow.stages import WEATHER_PART

NAMES = ["<script>alert(1)</script>", "=1+1", "$x^$", "../a", "Thừa Thiên Huế", "Dot"]
pytestmark = pytest.mark.filterwarnings("error:Glyph")


def settings(**keys):
    return load_config({"maps": keys}).maps


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("figures")
    shapes = [box(100 + n, 10, 101 + n, 12) for n in range(5)] + [box(99, 11, 99.001, 11.001)]
    table = {"region": NAMES, "name": NAMES, "country": "THA", "area_km2": [1e4] * 5 + [0.01]}
    regions = gpd.GeoDataFrame(table, geometry=shapes, crs=4326)
    write_regions(regions, Boundaries("boxes"), folder / "regions")
    sites = map(made_up_site, NAMES, regions["area_km2"], range(6))
    write_profiles(sites, Origin("synthetic test weather", True), folder / "profiles")
    keys = {"costs": {"battery": {"capex": 30}}, "land": {"limit": True}}
    assumptions = Assumptions.read(load_config(keys))
    rows = size_regions(assumptions, folder / "profiles", 1)
    results = scenario_results(assumptions, folder / "regions", folder / "profiles", rows)
    return folder, assumptions, results


def texts_within(page):
    """All text of a page, once it is checked that none is cut off at an edge."""
    figure = page.figure
    figure.draw_without_rendering()
    drawn = figure.get_tightbbox()
    assert drawn.x0 >= 0 and drawn.y0 >= 0
    assert drawn.x1 <= page.width_in and drawn.y1 <= page.height_in
    return " ".join(text.get_text() for text in figure.findobj(lambda a: hasattr(a, "get_text")))


@pytest.mark.parametrize("width_cm", [8, 18])
def test_names_stay_plain_text_and_nothing_is_cut_off(study, width_cm):
    folder, _, results = study
    chosen = settings(width_cm=width_cm, title="Cost in $ and $x^$ <b>")
    drawn = texts_within(measure_map(results, Basemap.read(folder / "regions"), "lcoh", chosen))
    for expected in ("$x^$", "SYNTHETIC", "Not solved", "Region too small to see", "USD/kg"):
        assert expected in drawn
    assert all(name in texts_within(ranking_chart(results, chosen)) for name in NAMES[1:4])
    assert "Thailand" in texts_within(country_chart(results, chosen))


def test_operation_is_drawn_from_a_saved_network(study):
    folder, assumptions, results = study
    site = ProfileStore(folder / "profiles")["$x^$"]
    network = prove_site(assumptions, site, results.row("$x^$"), results.weather)
    save_network(network, folder / "network.nc")
    network = load_network(folder / "network.nc")
    assert "store: $x^$" in texts_within(storage_chart(network, results, settings()))
    assert "Battery" in texts_within(dispatch_chart(network, results, settings()))
    for chosen, lon, words in [
        (settings(), None, "Times are UTC"),
        (settings(), 101, "taken as UTC+7"),
        (settings(), 290, "taken as UTC−5"),
        (settings(utc_offset=5.5), 101, "taken as UTC+5:30"),
    ]:
        page = dispatch_chart(network, results, at_longitude(chosen, lon))
        assert page.caption.subtitle.endswith(words)
        demand = page.figure.axes[1].lines[-1]
        local = pd.DatetimeIndex(demand.get_xdata())
        assert local[0].hour == 0 and len(local) == 168


def test_the_weather_part_has_one_wacc_and_one_set_of_costs():
    costs = {"pv": {"capex": {"THA": 500, "LAO": 900}}}
    config = load_config({"costs": costs, "maps": {"weather_wacc": "6%"}})
    assumptions = weather_assumptions(config, ["THA", "LAO", "THA"])
    site = made_up_site("a", 1e4, 0)
    thai, lao = (size_site(assumptions, replace(site, country=code)) for code in ("THA", "LAO"))
    plain = Assumptions.read(load_config({"wacc": 0.06, "costs": {"pv": {"capex": 500}}}))
    expected = pytest.approx(size_site(plain, site)["lcoh_usd_per_kg"])
    assert thai["lcoh_usd_per_kg"] == lao["lcoh_usd_per_kg"] == expected
    assert "Thailand" in assumptions.cost_label
    swapped = load_config({"costs": costs, "wacc": 0.1, "maps": {"weather_wacc": 0.06, "dpi": 99}})
    assert WEATHER_PART.key(swapped) == WEATHER_PART.key(config)
    assert WEATHER_PART.files(swapped) == WEATHER_PART.files(config)


def test_a_png_holds_the_pixels_and_the_caption(study, tmp_path):
    page = ranking_chart(study[2], settings(credit="Thừa Thiên"))
    page.save(tmp_path / "ours.png", 80)
    page.figure.savefig(tmp_path / "usual.png", dpi=80)
    with Image.open(tmp_path / "ours.png") as ours, Image.open(tmp_path / "usual.png") as usual:
        assert ours.tobytes() == usual.tobytes() and ours.info["dpi"] == usual.info["dpi"]
        assert "Thừa Thiên" in ours.info["Description"]


def test_units_and_currency_convert_the_values(study):
    results = study[2]
    chosen = settings(unit="mwh", currency="EUR", exchange_rate=0.9, limits=[100, 133])
    measure = measures(chosen, results)["lcoh"]
    expected = 0.9 * results.table.set_index("region")["lcoh_usd_per_mwh"]
    pd.testing.assert_series_equal(measure.values(results.table), expected, check_names=False)
    assert measure.unit.startswith("EUR/MWh")
    assert measure.scale([110]).breaks[0] == 100 and measure.scale([110]).breaks[-1] == 133
    with pytest.raises(InputError, match="exchange_rate"):
        settings(currency="EUR")


def test_the_map_set_has_every_measure_for_the_area_and_each_country(study):
    folder, _, results = study
    chosen = settings(formats=["png", "pdf"], dpi=50, width_cm=25.4)
    draw_map_set(results, str(folder / "regions"), chosen, folder / "atlas", workers=1)
    assert len(list((folder / "atlas").glob("*/*"))) == 2 * 6 * 2
    assert Image.open(folder / "atlas/THA/mix.png").width == 500


def test_other_scripts_take_only_fonts_that_are_installed():
    assert font_families(["Arial"]) == ["DejaVu Sans"]
    assert font_families(["Arial", "Leelawadee UI"]) == ["DejaVu Sans", "Leelawadee UI"]
