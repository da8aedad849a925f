"""The report as a reader uses it, in Chromium with no network."""

import pandas as pd
import pytest
from PIL import Image
from support.browser import chromium, visit
from support.reports import made_up_results, store_scenario, store_shapes, write_report

from h2map.report.chapters import Chapter

HOSTILE = ["<script>alert(1)</script>", "</script>", "=1+1", "$x^$", "../a", "__proto__"]
HOSTILE += ['<img src=x onerror="alert(1)">', "<!--<script>", '{{ 1 + 1 }}, "b"']
NAMES = [*HOSTILE, "Đắk Lắk", "Speck", "Crowded", *(f"Plain {n}" for n in range(12))]
OTHER = "../<img src=x onerror=alert(2)></script>"
CHAPTER = Chapter("Extra", "More.", {"extra.png": "A picture"}, {"extra.csv": "A table"})


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def scenarios(tmp_path_factory):
    """The second has measured weather, a chapter, and fewer regions."""
    folder = tmp_path_factory.mktemp("study")
    base = made_up_results(NAMES, unsolved=["Crowded"], limited=["Crowded", "Plain 3"])
    other = made_up_results(NAMES[:10], seed=1, synthetic=False, weather="ERA5", notes=HOSTILE)
    other.publish(other.table[["name", "lcoh_usd_per_kg"]], folder / "1" / "extra.csv")
    Image.new("RGB", (2600, 1000), "teal").save(folder / "1" / "extra.png")
    shapes = store_shapes(folder / "all.parquet", NAMES, tiny=["Speck"])
    fewer = store_shapes(folder / "fewer.parquet", NAMES[:10])
    return [
        store_scenario(folder / "0", "base", base, shapes),
        store_scenario(folder / "1", OTHER, other, fewer, [CHAPTER]),
    ]


@pytest.fixture(scope="module")
def report(scenarios):
    return write_report(scenarios[0].folder, scenarios, HOSTILE[1], title=HOSTILE[0])


def figures(scenario):
    return scenario.results.table.set_index("region")


def shape(page, region, kind=":not(.marker)"):
    shapes = page.locator(f"#map path[data-region]{kind}")
    return shapes.nth(shapes.evaluate_all("all => all.map(p => p.dataset.region)").index(region))


def column(page, place):
    return page.locator(f"#table tbody tr > :nth-child({place})").all_inner_texts()


def download(page):
    with page.expect_download() as started:
        page.click("#download")
    return started.value


def test_a_click_shows_the_region_in_each_scenario(browser, report, scenarios):
    base, other = map(figures, scenarios)
    with visit(browser, report) as page:
        assert page.inner_text("h1") == HOSTILE[0]
        assert page.title().startswith(f"{HOSTILE[1]}: {HOSTILE[0]}")
        assert page.locator(".alert:visible").inner_text().startswith("SYNTHETIC")
        assert f"{base.lcoh_usd_per_kg.median():.2f}" in page.inner_text(".headline:visible")
        for name in HOSTILE:
            shape(page, name).click()
            assert page.inner_text("#detail h2") == name
        shape(page, HOSTILE[6]).hover()
        assert HOSTILE[6] in page.locator(".leaflet-tooltip").last.inner_text()

        shape(page, "</script>").click()
        row, detail = base.loc["</script>"], " ".join(page.text_content("#detail").split())
        assert page.inner_text(".verdict b") == f"{row.lcoh_usd_per_kg:.2f}"
        assert page.inner_text("#breakdown .number >> nth=1") == f"{row.wind_usd_per_kg:.2f}"
        for text in (f"PV{row.pv_mw:.1f}MW", "WACC7.25%", "windNo limit", "PV CAPEX700USD/kW"):
            assert text in detail
        there = f"{other.lcoh_usd_per_kg['</script>']:.2f}"
        assert page.locator("#across th").all_inner_texts() == ["base (synthetic)", OTHER]
        assert page.inner_text("#across .number >> nth=1") == there

        page.select_option("#scenario", label=OTHER)
        assert page.inner_text(".verdict b") == there
        assert page.locator("#map path[data-region]").count() == len(other)
        assert page.locator(".alert:visible, .badge:visible").count() == 0
        assert page.locator(".notes:visible li").all_inner_texts() == HOSTILE
        assert page.get_by_alt_text("A picture").evaluate("image => image.naturalWidth") == 1300
        assert page.locator(".chapter td:first-child").all_inner_texts() == NAMES[:10]
        assert "/" not in download(page).suggested_filename


def test_the_map_marks_unsolved_and_tiny_regions_and_follows_the_measure(
    browser, report, scenarios
):
    hours = figures(scenarios[0]).wind_flh
    with visit(browser, report) as page:
        assert shape(page, "Crowded").get_attribute("fill") == "url(#hatch)"
        shape(page, "Crowded").click()
        assert page.inner_text("#detail .caution") == "Infeasible: too little land, <b>sorry</b>"
        assert page.inner_text("#across .number >> nth=1") == "Not covered"
        assert page.locator("#across .length:visible").count() == 0
        shape(page, "Speck", ".marker").click()
        assert page.inner_text("#detail h2") == "Speck"
        assert page.is_visible("#key-unsolved") and page.is_visible("#key-tiny")

        page.select_option("#measure", label="Full-load hours of onshore wind")
        assert page.inner_text("#legend-unit") == "Hours a year"
        labels = page.locator("#legend-breaks li").all_inner_texts()
        breaks = [float(label.replace(",", "")) for label in labels]
        colours = page.locator("#legend-classes span").evaluate_all(
            "all => all.map(swatch => getComputedStyle(swatch).backgroundColor)"
        )
        for name in NAMES[:6]:
            place = colours.index(shape(page, name).evaluate("p => getComputedStyle(p).fill"))
            assert breaks[place] <= hours[name] <= breaks[place + 1]


def test_the_table_sorts_searches_and_downloads_the_csv(browser, report, scenarios):
    stored = pd.read_csv(scenarios[0].folder / "regions.csv", dtype=str)
    ranked = figures(scenarios[0]).lcoh_usd_per_kg.sort_values()
    with visit(browser, report) as page:
        file = download(page).path()
        assert file.read_bytes().startswith(b"\xef\xbb\xbfregion,")
        saved = pd.read_csv(file, dtype=str)
        assert "'=1+1" in set(saved["name"])
        pd.testing.assert_frame_equal(
            saved.set_index("region").sort_index(), stored.set_index("region").sort_index()
        )
        names = [text.removesuffix(" Limited by land") for text in column(page, 1)]
        assert names == list(ranked.index[:15])
        assert column(page, 3) == [f"{float(cell):.2f}" for cell in saved.lcoh_usd_per_kg[:15]]

        page.click("#table th:has-text('LCOH') button")
        assert "LCOH" in page.inner_text("[aria-sort=descending]")
        assert column(page, 1)[0] == ranked.idxmax()
        page.click("#next")
        assert (column(page, 1)[-1], column(page, 3)[-1]) == (
            "Crowded Limited by land",
            "Infeasible",
        )

        page.fill("#search", "dak LAK")
        assert column(page, 1) == ["Đắk Lắk"]
        assert list(pd.read_csv(download(page).path())["name"]) == ["Đắk Lắk"]
        page.fill("#search", "nowhere")
        assert page.inner_text("#count") == "No region matches"


def test_the_keyboard_reaches_everything(browser, report):
    with visit(browser, report) as page:
        reached = []
        while "search" not in reached and len(reached) < 30:
            page.keyboard.press("Tab")
            reached.append(page.evaluate("document.activeElement.id"))
        assert {"scenario", "measure", "map", "region", "search"} <= set(reached)
        page.keyboard.type("proto")
        for _ in range(page.locator("#table th[scope=col]").count() + 2):
            page.keyboard.press("Tab")
        assert page.locator(":focus").evaluate("e => getComputedStyle(e).outlineStyle") == "solid"
        page.keyboard.press("Enter")
        assert page.inner_text("#detail:focus h2") == "__proto__"
        assert page.text_content("#announcer").startswith("__proto__, scenario base.")
        page.press("#scenario", "ArrowDown")
        assert OTHER in page.text_content("#announcer")
        page.press("#region", "ArrowDown")
        assert page.inner_text("#detail h2") == page.input_value("#region") != "__proto__"
        page.press("#map", "+")
        page.wait_for_selector(".leaflet-control-zoom-out[aria-disabled=false]")


def test_units_follow_the_settings_and_fit_a_phone(browser, scenarios, tmp_path):
    report = write_report(tmp_path, scenarios, unit="MWh", currency="IDR", exchange_rate=16000)
    row, factor = figures(scenarios[0]).loc["=1+1"], 16000 * 1000 / 33.33
    with visit(browser, report, width=390, height=844) as page:
        page.select_option("#region", "=1+1")
        assert f"{row.lcoh_usd_per_kg * factor:,.0f} IDR/MWh" in page.inner_text(".verdict")
        assert page.inner_text("#breakdown .number") == f"{row.pv_usd_per_kg * factor:,.0f}"
        for scenario in ("0", "1"):
            page.select_option("#scenario", scenario)
            page.locator("details").evaluate_all("all => all.forEach(part => part.open = true)")
            assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_the_figures_show_without_javascript(browser, report, scenarios):
    cheapest = scenarios[0].results.row()
    with visit(browser, report, java_script_enabled=False) as page:
        assert f"{cheapest.lcoh_usd_per_kg:.2f}" in page.inner_text(".headline:visible")
        assert page.locator("#regions tbody tr:visible").count() == len(NAMES)
        assert page.is_hidden("#map")


def test_regions_that_land_limits_are_marked(browser, report):
    with visit(browser, report) as page:
        assert "2 limited by land" in page.locator(".headline").first.inner_text()
        assert page.locator("#key-limited").is_visible()
        assert page.locator("#map path[stroke-dasharray]").count() == 2
        page.fill("#search", "limited")
        assert page.locator("#table .limited").count() == 2
        page.select_option("#region", "Plain 3")
        assert "Limited by land" in page.locator("#detail").inner_text()
        page.select_option("#scenario", "1")
        assert page.locator("#key-limited").is_hidden()
