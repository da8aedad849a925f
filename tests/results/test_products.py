"""A product's cost has its own name and unit in every table, figure and analysis."""

import math

import numpy as np
import pandas as pd
import pytest
from support.reports import embedded_data, store_scenario, store_shapes, write_report

from h2map.analyses.cells.geotiff import plant_bands
from h2map.analyses.finance.bankable_price import bankable_price_table
from h2map.analyses.finance.price_settings import BankablePriceSettings
from h2map.analyses.potential.hydrogen import piece_supply
from h2map.analyses.registry import load_config
from h2map.analyses.uncertainty.sensitivity import sensitivity_rows, with_changes
from h2map.analyses.uncertainty.settings import SensitivitySettings, UncertaintySettings
from h2map.analyses.uncertainty.uncertainty import draw, uncertainty_rows
from h2map.config.maps import MapSettings
from h2map.config.solver import VerifySettings
from h2map.figures.basemap import Basemap
from h2map.figures.maps import change_map, series_map
from h2map.figures.measures import measures, side_by_side
from h2map.parallel import WHOLE, Batch
from h2map.profiles.series import Origin, Profile, Site
from h2map.profiles.store import write_profiles
from h2map.report.comparison import compare
from h2map.results.assumptions import Assumptions
from h2map.results.countries import summarise_countries
from h2map.results.sizing import note_long_work, size_site, to_table
from h2map.results.store import Results
from h2map.results.verify import compare_with_lp
from h2map.workflow.summary import describe

TIME = pd.date_range("2019", periods=48, freq="h")
SUN, WIND = np.resize([0, 0.5, 0.75, 0.25], 48), np.resize([0.5, 0.25, 0.125], 48)
SITE = Site("a", "a", "THA", 1e4, 1e4, Profile(TIME, SUN, WIND))
#: A user's own product, which is no fuel and has no tank.
IRON = {"capex": 5000, "opex": 150, "lifetime": 25, "hydrogen_use": 0.06, "electricity_use": 0.3}


def read(product, **keys):
    costs = {"iron": IRON} if product == "iron" else {}
    given = {"wacc": 0.07, "demand": "flat", "product": product, "costs": costs}
    return Assumptions.read(load_config(given, keys))


def results_of(product, **keys):
    table = to_table([size_site(read(product, **keys), SITE)]).assign(area_km2=1e4)
    return Results(table, "synthetic", True, "Boxes", "WACC: 7%", "ours", "flat", 33.33, [], [])


@pytest.fixture(scope="module")
def made():
    return {product: results_of(product) for product in ("hydrogen", "ammonia", "iron")}


def per_t(results):
    return results.table["cost_usd_per_t"].item()


def test_the_cost_is_shown_per_tonne_or_per_mwh_of_the_product(made):
    ammonia, euros = made["ammonia"], {"currency": "EUR", "exchange_rate": 0.9}
    for results, unit, label, factor in [
        (ammonia, "kg", "EUR/t", 0.9),
        (ammonia, "MWh", "EUR/MWh of ammonia (LHV)", 0.9 / 5.167),
        (made["iron"], "MWh", "EUR/t", 0.9),
    ]:
        measure = measures(MapSettings(unit=unit, **euros), results)["lcoh"]
        assert measure.unit == label and measure.title.endswith(results.product)
        assert measure.values(results.table).item() == pytest.approx(factor * per_t(results))
    assert f"{per_t(ammonia):,.0f} USD/t of ammonia" in describe("base", ammonia)[0]
    assert summarise_countries(ammonia.table)["cost_median_usd_per_t"].item() == per_t(ammonia)
    assert next(iter(plant_bands(ammonia.made).items())) == ("cost_usd_per_t", "USD/t")


def test_unlike_products_are_compared_only_per_mwh(made, tmp_path):
    scenarios = {"base": made["hydrogen"], "ammonia": made["ammonia"], "iron": made["iron"]}
    table = compare(scenarios).set_index("scenario")
    changes = ["lcoh_change_usd_per_kg", "lcoh_change_share", "cost_change_usd_per_t"]
    assert table.loc[["ammonia", "iron"], changes].isna().all(axis=None)
    more = per_t(made["ammonia"]) / 5.167 - per_t(made["hydrogen"]) / 33.33
    assert table.loc["ammonia", "cost_change_usd_per_mwh"] == pytest.approx(more)
    assert math.isnan(table.loc["iron", "cost_change_usd_per_mwh"])

    settings = MapSettings(limits=[5, 8])
    fuels = side_by_side(settings, [made["hydrogen"], made["ammonia"]])
    assert {(each.unit, each.limits) for each in fuels} == {("USD/MWh of fuel (LHV)", None)}
    outlines = store_shapes(tmp_path / "shapes.parquet", ["a"])
    basemap = Basemap.read(outlines)
    series_map(scenarios, [basemap] * 3, settings).save(tmp_path / "all.svg", 50)
    change_map("iron", made["iron"], made["hydrogen"], basemap, settings).save(
        tmp_path / "iron.svg", 50
    )
    assert "Left out" in (tmp_path / "all.svg").read_text("utf-8")
    assert "No change is shown" in (tmp_path / "iron.svg").read_text("utf-8")

    stored = [store_scenario(tmp_path / n, n, own, outlines) for n, own in scenarios.items()]
    costs = [s["cost"] for s in embedded_data(write_report(tmp_path, stored))["scenarios"]]
    assert [cost["unit"] for cost in costs] == ["USD/kg", "USD/t", "USD/t"]
    assert len({tuple(cost["breaks"]) for cost in costs}) == 3


def test_a_varied_use_of_hydrogen_gives_the_cost_of_a_fresh_plant(tmp_path):
    ammonia, path = read("ammonia"), tmp_path / "profiles.parquet"
    write_profiles([SITE], Origin("synthetic", True), path)
    fresh = per_t(results_of("ammonia", costs={"ammonia": {"hydrogen_use": 0.216}}))
    moves = SensitivitySettings(parameters=["ammonia.hydrogen_use"])
    raised = with_changes(sensitivity_rows(ammonia, path, moves, 1)).iloc[1]
    assert raised["cost_usd_per_t"] == pytest.approx(fresh, 1e-4)
    assert raised["cost_change_usd_per_t"] > 0 > raised["lcoh_change_usd_per_kg"]
    ranges = {"ammonia.hydrogen_use": {"value": [0.216, 0.216]}}
    draws = draw(UncertaintySettings(draws=2, ranges=ranges), ammonia.costs.parts)
    row = uncertainty_rows(ammonia, path, draws, 1)[0]
    assert row["cost_p50_usd_per_t"] == pytest.approx(fresh, 1e-4)
    assert row["lcoh_p50_usd_per_kg"] == row["lcoh_p50"]


@pytest.mark.parametrize("product", ["ammonia", "iron"])
def test_support_needs_a_target_for_the_product(made, product):
    def priced(**targets):
        settings = BankablePriceSettings(draws=20, target_usd_per_t=targets)
        return bankable_price_table(made[product].table, read(product).costs, settings).iloc[0]

    row = priced(methanol=100)
    assert 1 < row["bankable_price_usd_per_t"] / per_t(made[product]) < 1.6
    assert row[["support_usd_per_t", "support_usd_per_year", "grant_share"]].isna().all()
    row = priced(**{product: 100})
    assert row["support_usd_per_t"] == pytest.approx(row["bankable_price_usd_per_t"] - 100)
    tonnes = 0.97 * made[product].table["product_t_per_year"].item()
    assert row["support_usd_per_year"] == pytest.approx(row["support_usd_per_t"] * tonnes, 1e-3)


def test_verify_sets_the_cost_per_tonne_beside_that_of_lp(made, tmp_path):
    write_profiles([SITE], Origin("synthetic", True), path := tmp_path / "profiles.parquet")
    row = compare_with_lp(read("iron"), path, made["iron"], VerifySettings(), 1).iloc[0]
    assert row["agrees"] and row["lp_cost_usd_per_t"] == pytest.approx(per_t(made["iron"]), 1e-5)


def test_the_potential_is_in_tonnes_of_the_product(made):
    step = piece_supply(read("ammonia"), SITE)["steps"][0]
    assert step["cost_usd_per_t"] == pytest.approx(per_t(made["ammonia"]), 1e-5)
    assert step["product_mt_per_year"] == pytest.approx(step["hydrogen_mt_per_year"] / 0.18)


def test_the_demand_and_the_sources_name_the_product():
    ammonia = read("ammonia")
    assert ammonia.demand_label("THA") == "20 t of ammonia a day (5 MW of hydrogen), flat"
    assert "ammonia plant after the Danish Energy Agency" in ammonia.cost_label
    assert "Danish" not in read("ammonia", costs={"ammonia": {"capex": 1}}).cost_label
    assert any("scaled linearly" in note for note in ammonia.notes({}))
    assert any("is bought" in note for note in read("methanol").notes({}))
    table = results_of("ammonia", demand={"t_per_day": 100, "off_days": 0}).table
    assert table["product_t_per_year"].item() == pytest.approx(36_500)


def test_long_work_is_announced_once(caplog):
    for seconds, batch in [(30, Batch(1, 2)), (30, Batch(2, 2)), (1, WHOLE)]:
        note_long_work(371, seconds, batch)
    assert ["3.1 hours" in message for message in caplog.messages] == [True]
