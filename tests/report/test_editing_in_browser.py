"""Changing the WACC and CAPEX in the page, checked against plants that are sized afresh."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from support.browser import chromium, visit
from support.editing import editable, field, paste, saved, shown, sized
from support.reports import write_report
from support.studies import made_up_site

from h2map.config.schema import Config
from h2map.figures.scale import class_breaks
from h2map.profiles.series import Profile, Site
from h2map.results.assumptions import Assumptions

COUNTRIES = ["IDN", "VNM", "THA"] * 2
SITES = [replace(made_up_site(f"r{n}", seed=n), country=code) for n, code in enumerate(COUNTRIES)]
SITES.append(Site("blank", "blank", "THA", 1.0, 1.0, None, "It has no profile."))
COST = "lcoh_usd_per_kg"


def config(**keys):
    return Config.model_validate({"wacc": 0.08} | keys)


def fresh(sites=SITES, **keys):
    return sized(config(**keys), sites).set_index("region").sort_index()


def assert_near(page_costs, optimum, within=0.001):
    excess = (page_costs / optimum - 1)[optimum.notna()]
    assert excess.between(-1e-6, within).all(), excess


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("editable")
    base = editable(folder, config(), SITES)
    return write_report(folder, [base, replace(base, name="fixed", stored=None)])


def test_every_column_follows_a_rate_and_returns_on_reset(browser, report):
    with visit(browser, report) as page:
        before = page.inner_text("main")
        page.fill("#all-rates", "13")  # one of the stored plants is the optimum here
        got, wanted = shown(page), fresh(wacc=0.13)
        for column in wanted.select_dtypes("number"):
            np.testing.assert_allclose(got[column], wanted[column], 1e-5, 1e-9, err_msg=column)
        assert page.is_visible("#edited")
        for part in (".headline:visible", "#countries table:visible", "#table", "#detail"):
            assert f"{wanted[COST].min():.2f}" in page.inner_text(part)
        labels = page.locator("#legend-breaks li").all_inner_texts()
        assert list(map(float, labels)) == class_breaks([*wanted[COST], *fresh()[COST]])
        page.click("#reset")
        assert page.inner_text("main") == before
        lines = saved(page, "#download").read_text("utf-8-sig").splitlines()
        assert sorted(lines) == sorted((report.parent / "regions.csv").read_text().splitlines())


def test_typed_rates_are_refused_out_of_range_and_kept_in_the_link(browser, report):
    with visit(browser, report, width=375, height=740, has_touch=True) as page:
        field(page, "Indonesia").select_text()
        page.keyboard.type("4,5")
        page.keyboard.press("Tab")
        page.keyboard.type("30")  # on the way, 3 is a rate that could be used
        assert "Thailand must be from 1% to 25%" in page.inner_text("#edit-message")
        assert page.url.endswith("#wacc=IDN:4.5")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        page.reload()
        assert field(page, "Indonesia").input_value() == "4.5"
        got = shown(page).query("country == 'IDN'")
        assert_near(got[COST], fresh(wacc=0.045)[COST][got.index])
        assert Image.open(saved(page, "#save-picture")).width == 2400
        page.select_option("#scenario", label="fixed")
        assert "whatif" in page.inner_text("#no-editor")
        assert page.is_hidden("#edited")


def test_pasted_tables(browser, report):
    tables = [
        "Rates of 2030\t\nCountry\tWACC\r\nIndonesia\t7,5 %\r\nViet Nam\t11%\r\n",
        "id;0,075\nvnm;0,11",
        'country,year,wacc\n"Indonesia, Republic of",2030,7.5\nVN,2030,11',
        "Indonesia 7,5\nVietnam 11\n<img src=x onerror=alert(1)> 3",
        "Indonesia\t7.5\nVietnam\t11\nThailand\t40\n<b>Atlantis</b>\t5",
    ]
    refused = {
        "IDN\t0.07\nVNM\t11": "mix fractions",
        "IDN\t7\t8\nVNM\t9\t10": "several columns",
        "IDN\t7\nIndonesia\t8": "two different rates",
        "country\ttechnology\twacc\nIDN\tpv\t7": "by technology",
        "IDN\tr3\t7": "or region",
        "IDN,7,8": "several columns",
        "Atlantis\t7": "No row names",
    }
    with visit(browser, report) as page:
        for table, cause in refused.items():
            assert cause in paste(page, table)
            assert page.is_hidden("#edited")
        for table in tables:
            page.click("#reset")
            message = paste(page, table)
            assert page.url.endswith("#wacc=IDN:7.5,VNM:11"), message
        assert "“<b>Atlantis</b>”" in message
        assert "40% is not used" in message


def test_rates_by_technology_and_region_move_with_their_country(browser, tmp_path):
    rows = ["IDN,,all,9%", "IDN,,pv,6%", "IDN,r3,wind,14%", "VNM,,all,7%", "THA,,all,8%"]
    (tmp_path / "old.csv").write_text("\n".join(["country,region,technology,wacc", *rows]))
    scenario = editable(tmp_path, config(wacc=str(tmp_path / "old.csv")), SITES)
    with visit(browser, write_report(tmp_path, [scenario])) as page:
        field(page, "Indonesia").fill("2")
        assert "from 3% to 25%" in page.inner_text("#edit-message")
        field(page, "Indonesia").fill("17")
        got, table = shown(page), shutil.copy(saved(page, "#save-rates"), tmp_path / "new.csv")
    assert got.loc["r3", ["wacc_pv", "wacc_wind", "wacc_battery"]].tolist() == [0.14, 0.22, 0.17]
    wanted = fresh(wacc=str(table))
    pd.testing.assert_frame_equal(got.filter(like="wacc_"), wanted.filter(like="wacc_"))
    assert_near(got[COST], wanted[COST])


@pytest.mark.parametrize("stacks", [{}, {"stack_hours": 60000}])
def test_sliders_come_near_a_fresh_solve(browser, tmp_path, stacks):
    settings = config(costs={"electrolyser": stacks} if stacks else {})
    scenario = editable(tmp_path, settings, SITES[:1], sliders=True)
    costs = Assumptions.read(settings).costs.for_country("IDN")
    with visit(browser, write_report(tmp_path, [scenario])) as page:
        page.get_by_label("CAPEX of Electrolyser").fill("180")
        page.get_by_label("CAPEX of PV").fill("60")
        field(page, "Indonesia").fill("11")
        got = shown(page)
    changed = {
        "electrolyser": stacks | {"capex": 1.8 * costs["electrolyser", "capex"]},
        "pv": {"capex": 0.6 * costs["pv", "capex"]},
    }
    assert_near(got[COST], fresh(SITES[:1], wacc=0.11, costs=changed)[COST], within=0.01)


def test_a_product_with_a_grid_is_priced_again(browser, tmp_path):
    keys = {"product": "ammonia", "grid": {"price_usd_per_mwh": 120, "kg_co2_per_mwh": 500}}
    sites = [replace(made_up_site(hours=72), country="IDN")]
    scenario = editable(tmp_path, config(**keys), sites)
    with visit(browser, write_report(tmp_path, [scenario])) as page:
        page.fill("#all-rates", "13")
        got, wanted = shown(page), fresh(sites, wacc=0.13, **keys)
    for column in wanted.select_dtypes("number"):
        np.testing.assert_allclose(got[column], wanted[column], 1e-4, 1e-4, err_msg=column)


def test_real_profiles_are_within_a_thousandth(browser, tmp_path, reference_data):
    sites = []
    for path in sorted(reference_data.glob("indonesia/profiles/*.csv")):
        table = pd.read_csv(path, parse_dates=["time"], index_col="time")
        profile = Profile(
            table.index, *(table[name].to_numpy(copy=True) for name in ("pv", "wind"))
        )
        sites.append(Site(path.stem, path.stem, "IDN", 1e4, 1e4, profile))
    with visit(browser, write_report(tmp_path, [editable(tmp_path, config(), sites)])) as page:
        for percent in (2, 3.3, 5, 10.2, 15.5, 19, 22):
            field(page, "Indonesia").fill(str(percent))
            assert_near(shown(page)[COST], fresh(sites, wacc=percent / 100)[COST])


def test_a_table_may_be_pasted_into_a_field(browser, report):
    with visit(browser, report) as page:
        paste(page, "IDN\t5%\nTHA\t6%")
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.press("ControlOrMeta+c")
        page.click("#reset")
        field(page, "Vietnam").press("ControlOrMeta+v")
        assert page.url.endswith("#wacc=IDN:5,THA:6")
        assert field(page, "Vietnam").input_value() == "8"


def test_a_region_with_no_stored_plant_shows_no_figure(browser, tmp_path):
    scenario = editable(tmp_path, config(), SITES[:2])
    del scenario.stored.plants["r0"]
    with visit(browser, write_report(tmp_path, [scenario])) as page:
        page.fill("#all-rates", "5")
        got = shown(page)
    assert got["status"].tolist() == ["failed", "optimal"]
    assert got.loc["r0", [COST, "pv_mw", "annual_cost_usd"]].isna().all()
