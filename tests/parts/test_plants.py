"""Plants of each shape that the list of parts allows, against sums by hand."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.studies import made_up_profile, made_up_site
from support.tables import write

import h2map
from h2map.analyses.finance.hydrogen_plant import HydrogenPlant
from h2map.analyses.registry import load_config, load_scenarios
from h2map.config.load import parse_setting
from h2map.errors import InputError
from h2map.parts import catalogue, rows
from h2map.parts.components import ELECTRICITY, HYDROGEN, Converter
from h2map.parts.part import MW, Part
from h2map.profiles.series import Origin, Profile, Site
from h2map.profiles.store import ProfileStore, write_profiles
from h2map.results.assumptions import Assumptions
from h2map.results.columns import parts_in
from h2map.results.site import size_files
from h2map.results.sizing import size_site, to_table

GEOTHERMAL = {"geothermal": {"capex": 4000, "opex": 100, "lifetime": 40}}
#: At a WACC of 0 and a flat demand of 5 MW: kg an hour, and MW of electricity for them.
KG_PER_H = 5000 / 33.33
POWER_MW = KG_PER_H * 48.65 / 1000
#: What the electrolyser at full load and the water add to a kg.
REST = 48 * (648 * 1.26 / 20 + 12) / 8760 + 0.021 * 2.37


def flat_site(pv=0.0, wind=0.0, hours=48, **further):
    time = pd.date_range("2019", periods=hours, freq="h")
    series = {name: np.resize(values, hours) for name, values in further.items()}
    profile = Profile(time, np.resize(pv, hours), np.resize(wind, hours), series)
    return Site("a", "a", "THA", 1e4, 1e4, profile)


def read(**keys):
    return Assumptions.read(load_config({"wacc": 0, "demand": "flat"}, keys))


def sized(site, **keys):
    row = size_site(read(**keys), site)
    assert row["status"] == "optimal", row["reason"]
    parts = parts_in(row, row["product"].replace("-", "_"))
    total = sum(row[f"{part.name}_usd_per_kg"] for part in parts)
    assert total == pytest.approx(row["lcoh_usd_per_kg"], rel=1e-9)
    return row


def test_a_steady_generator_alone():
    row = sized(flat_site(), generators={"geothermal": {"profile": 0.9}}, costs=GEOTHERMAL)
    assert row["solver"] == "cuts"
    assert row["geothermal_mw"] == pytest.approx(POWER_MW / 0.9)
    assert row["geothermal_flh"] == pytest.approx(0.9 * 8760)
    assert row["lcoe_usd_per_mwh"] == pytest.approx(200_000 / 0.9 / 8760)
    assert row["lcoh_usd_per_kg"] == pytest.approx(48.65 * 200 / 0.9 / 8760 + REST)
    assert row["cost_usd_per_t"] == pytest.approx(1000 * row["lcoh_usd_per_kg"])
    assert (row["grid_share"], row["kg_co2_per_kg"]) == (0, 0)


def test_costs_per_mwh_go_to_their_parts():
    costs = {"wind": {"variable_cost": 3}, "electrolyser": {"variable_cost": 2}}
    plain, row = sized(flat_site(wind=0.5)), sized(flat_site(wind=0.5), costs=costs)
    for part, more in {"wind": 48.65 * 0.003, "electrolyser": 48 * 0.002, "water": 0}.items():
        column = f"{part}_usd_per_kg"
        assert row[column] - plain[column] == pytest.approx(more, abs=1e-6)


def test_the_grid_alone_and_within_a_limit():
    grid = {"price_usd_per_mwh": {"Thailand": 10, "all": 99}, "kg_co2_per_mwh": 500}
    row = sized(flat_site(wind=0.5), grid=grid)
    assert row["lcoh_usd_per_kg"] == pytest.approx(48.65 * 0.01 + REST)
    assert row["grid_mw"] == pytest.approx(POWER_MW, rel=1e-3)
    assert row["kg_co2_per_kg"] == pytest.approx(48.65 * 0.5)
    assert row["lcoe_usd_per_mwh"] == pytest.approx(10)

    row = sized(flat_site(wind=0.5), grid=grid | {"max_kg_co2_per_kg": 48.65 * 0.5 / 4})
    assert row["grid_share"] == pytest.approx(0.25, rel=1e-5)
    assert row["wind_mw"] == pytest.approx(0.75 * POWER_MW / 0.5, rel=1e-5)
    assert row["curtailment_share"] == pytest.approx(0, abs=1e-5)


def test_the_grid_takes_a_factor_fees_and_a_connection_cost():
    costs = {"grid": {"price_factor": 1.5, "variable_cost": 4, "capex": 400, "opex": 5}}
    row = sized(flat_site(), grid=40, costs=costs)
    assert row["grid_usd_per_kg"] == pytest.approx(48.65 * (0.064 + 15 / 8760), rel=1e-5)


def test_unknown_emissions_are_not_zero():
    assert math.isnan(sized(flat_site(), grid=50)["kg_co2_per_kg"])


@pytest.mark.parametrize("heading", ["price_usd_per_mwh", "Price (USD/MWh)", "Thailand"])
def test_hourly_prices_move_the_load(tmp_path, heading):
    time = pd.date_range("2019", periods=48, freq="h")
    prices = pd.DataFrame({"time": time, heading: np.resize([-5, 900], 48)})
    row = sized(flat_site(), grid=str(write(tmp_path, prices.to_csv(index=False))))
    assert row["electrolyser_flh"] == pytest.approx(4380, rel=1e-4)
    assert row["grid_usd_per_kg"] < 0


def test_yearly_delivery_needs_no_store():
    row = sized(flat_site(wind=[1, 1, 0, 0]), demand={"off_days": 0, "balance": "yearly"})
    assert (row["storage_mwh"], row["storage_usd_per_kg"]) == (0, 0)
    assert row["wind_mw"] == pytest.approx(2 * POWER_MW)
    assert row["lcoh_usd_per_kg"] < sized(flat_site(wind=[1, 1, 0, 0]))["lcoh_usd_per_kg"]


def test_only_stored_hydrogen_is_compressed():
    row = sized(flat_site(wind=[1, 0]), compression="stored", costs={"compressor": {"capex": 1}})
    assert row["compressor_mw"] == pytest.approx(5, rel=1e-5)
    assert row["wind_mw"] == pytest.approx(KG_PER_H * (2 * 48 + 0.65) / 1000, rel=1e-5)


def test_a_battery_with_its_power_apart():
    lossless = {"capex": 1, "opex": 0, "charge_efficiency": 1, "discharge_efficiency": 0.8}
    lossless |= {"discharge_cost": 2}
    costs = {"battery": lossless, "battery_inverter": {"capex": 20, "opex": 0, "lifetime": 10}}
    row = sized(flat_site(wind=[1] * 9 + [0] * 3), costs=costs)
    assert row["battery_inverter_mw"] == pytest.approx(POWER_MW, rel=1e-4)
    assert row["battery_mwh"] == pytest.approx(3 * POWER_MW / 0.8, rel=1e-4)
    cells = 3 / 0.8 / 20 / 8760  # USD for each kWh that the plant uses
    assert row["battery_usd_per_kg"] == pytest.approx(48.65 * (cells + 0.002 / 4), rel=1e-4)
    assert row["battery_inverter_usd_per_kg"] == pytest.approx(48.65 * 2 / 8760, rel=1e-4)


@pytest.mark.filterwarnings("ignore:The series")
def test_a_generator_follows_a_column_of_the_profile(tmp_path):
    table = made_up_profile(hours=96).assign(**{"Offshore wind CF": 0.6})
    keys = {
        "generators": {"Offshore-wind": {}},
        "costs": {"offshore wind": {"capex": 900, "opex": 10, "lifetime": 25}},
    }
    assert h2map.size_plant(table, "VNM", **keys)["offshore_wind_mw"] > 0
    with pytest.raises(h2map.H2mapError, match="no column 'offshore_wind'"):
        h2map.size_plant(made_up_profile(hours=96), "VNM", **keys)

    inland = keys | {"generators": {"offshore_wind": {"max_mw": {"coast": 9}}}}
    plant = h2map.size_plant(made_up_profile(hours=96), "VNM", **inland)
    assert plant["offshore_wind_mw"] == 0 and np.isnan(plant["offshore_wind_flh"])

    sites = [flat_site(hydro=0.4), replace(flat_site(), region="b")]
    write_profiles(sites, Origin("made up"), tmp_path / "p.parquet", ["hydro"])
    first, second = ProfileStore(tmp_path / "p.parquet")
    assert set(first.profile[:24].further["hydro"]) == {0.4} and not second.profile.further


def test_methanol_from_a_steady_wind():
    row = sized(flat_site(wind=0.5), product="methanol")
    t_per_h = KG_PER_H / 0.19 / 1000
    assert row["methanol_t_per_h"] == pytest.approx(t_per_h, rel=1e-5)
    assert row["product_t_per_year"] == pytest.approx(8760 * t_per_h)
    assert row["wind_mw"] == pytest.approx(2 * (POWER_MW + 0.68 * t_per_h), rel=1e-5)
    synthesis = 1000 * (7740 / 30 + 217) / 8760 + 126
    wind = (190 * 48.65 + 680) * 2 * (1400 / 25 + 67) / 8760
    assert row["methanol_usd_per_t"] == pytest.approx(synthesis, rel=1e-5)
    assert row["cost_usd_per_t"] == pytest.approx(synthesis + wind + 190 * REST, rel=1e-5)


def test_caps_by_region_country_and_table(tmp_path):
    table = write(tmp_path, "Sites\n\nRegion;Max MW\nA;2,5\nPHL;7\n")
    for caps in ({"A": 2.5, "Philippines": 7}, str(table)):
        assumptions = read(
            generators={"geothermal": {"profile": 1, "max_mw": caps}}, costs=GEOTHERMAL
        )
        (generator,) = assumptions.generators
        places = {"a": "PHL", "b": "PHL", "c": "THA"}
        assert [generator.max_mw(*place) for place in places.items()] == [2.5, 7, 0]
        assert "no capacity in c" in assumptions.notes(places)[-1]
        with pytest.raises(InputError, match="regions that the study lacks"):
            assumptions.require(["THA"], {"c": "THA"})


@pytest.mark.parametrize(
    ("text", "rate"),
    [
        ("country,wacc\nTHA,7\n", 0.07),
        ("country,technology,wacc\nTHA,all,7\nTHA,wind,9\n", 0.09),
        ("country,technology,wacc\nTHA,all,7\nTHA,Geothermal,11\n", 0.11),
        ("country,wacc,geothermal wacc\nTHA,7,11\n", 0.11),
    ],
)
def test_a_generator_takes_the_wacc_of_wind_unless_it_is_named(tmp_path, text, rate):
    wacc = str(write(tmp_path, text))
    rates = read(generators={"geothermal": 0.9}, costs=GEOTHERMAL, wacc=wacc).wacc.rates("THA")
    assert (rates["geothermal"], rates["pv"]) == (rate, 0.07)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"costs": GEOTHERMAL}, "costs.geothermal: no such key.*`generators`"),
        ({"generators": {"geothermal": 0.9}}, "lacks geothermal capex"),
        ({"generators": {"geothermal": 90}}, "generators.geothermal.profile: 90 is out of range"),
        ({"generators": {"battery": 0.9}}, "another meaning"),
        ({"generators": {"geotermal": 0.9}, "costs": GEOTHERMAL}, "Did you mean `geotermal`"),
        ({"generators": {"x": 1}, "costs": {"x": {"capx": 1}}}, "costs.x.capx.*`capex`"),
        ({"generators": {"x": 1}, "costs": {"x": {"capex": 4e6}}}, "costs.x.capex.*USD/kW"),
        ({"grid": {"price_usd_per_mwh": 70, "max_kg_co2_per_kg": 3}}, "needs `kg_co2_per_mwh`"),
        ({"grid": {"price_usd_per_mwh": 70, "kg_co2_per_mwh": 0.555}}, "it is 555"),
        ({"grid": {"price_usd_per_mwh": {"VNM": 70}}}, "no value for THA"),
        ({"grid": 70, "solver": "cuts"}, "cuts"),
        ({"product": "amonia"}, "Did you mean ammonia"),
        ({"costs": {"battery_inverter": {"capex": 200}}}, "lacks battery_inverter opex"),
        ({"wacc": {"source": 0.07, "same_as": {"batery": "pv"}}}, "Did you mean `battery`"),
    ],
)
def test_mistakes_are_named(keys, message):
    with pytest.raises(InputError, match=f"(?s){message}"):
        read(**keys).require(["THA"])


@pytest.mark.parametrize("keys", [{}, {"product": "ammonia", "grid": 70}])
def test_a_worker_process_gets_the_same_plant(keys):
    assumptions, site = read(costs={"battery": {"capex": 20}}, **keys), made_up_site(hours=96)
    row = size_site(assumptions, site)
    assert row["battery_mwh"] > 0 or row["grid_mw"] > 0
    copied = size_site(pickle.loads(pickle.dumps(assumptions)), site)
    assert copied == pytest.approx(row, nan_ok=True)


def test_scenarios_add_and_remove_generators():
    scenarios = {"firm": {"generators": {"geothermal": 0.9}}, "no": {"generators": {"hydro": None}}}
    costs = GEOTHERMAL | {"hydro": GEOTHERMAL["geothermal"]}
    configs = load_scenarios({"generators": {"hydro": 0.5}, "costs": costs, "scenarios": scenarios})
    assert [c.layout.generators for c in configs.values()] == [
        ("hydro",),
        ("hydro", "geothermal"),
        (),
    ]
    for config in configs.values():  # as run.json holds it
        assert load_config(config.model_dump(mode="json")) == config


def test_what_customise_adds_gets_its_own_columns(tmp_path):
    (tmp_path / "mine.py").write_text(
        "def add(network):\n"
        "    if network.meta['region'] == 'a':\n"
        "        network.add('Generator', 'Run of river', bus='electricity', p_max_pu=0.5,\n"
        "                    p_nom_extendable=True, capital_cost=48 * 10)\n"
    )
    solver = {"customise": f"{tmp_path / 'mine.py'}:add"}
    row = sized(flat_site(), solver=solver)
    assert (row["solver"], row["other_usd_per_kg"]) == ("banded", 0)
    assert row["run_of_river_mw"] == pytest.approx(2 * POWER_MW, rel=1e-5)
    assert row["lcoe_usd_per_mwh"] == pytest.approx(20, rel=1e-5)
    other = sized(replace(flat_site(wind=0.5), region="b"), solver=solver)
    assert to_table([other, row])["run_of_river_usd_per_kg"][0] == 0


def test_a_new_kind_of_part_takes_one_entry_and_its_cost_rows(monkeypatch):
    def build(name, inputs):
        return [Converter(name=name, bus=HYDROGEN, outputs={ELECTRICITY: 0.5})]

    fuel_cell = Part(
        name="fuel_cell",
        label="Fuel cell",
        colour="#b2182b",
        size=MW,
        rows=rows.POWER,
        build=build,
        supplies_power=True,
        optional=True,
        wacc_of="electrolyser",
    )
    monkeypatch.setattr(catalogue, "PARTS", (*catalogue.PARTS, fuel_cell))
    config = load_config({"product": "ammonia", "demand": "flat"})
    costs = type(config.costs)(
        fuel_cell={"capex": 100, "opex": 1, "lifetime": 10}, battery={"capex": 900}
    )
    assumptions = Assumptions.read(config.model_copy(update={"costs": costs}))
    row = size_site(assumptions, flat_site(pv=[0.6] * 12 + [0] * 12))
    assert row["fuel_cell_mw"] > 0 and row["fuel_cell_usd_per_kg"] > 0
    plant = HydrogenPlant.of(row, assumptions.costs.for_country("THA"))
    assert plant.parts["fuel_cell"].investment == pytest.approx(1e5 * row["fuel_cell_mw"])


def test_finance_buys_further_parts_and_pays_the_grid_by_the_kg():
    keys = {"generators": {"geothermal": {"profile": 0.9, "max_mw": 2}}, "costs": GEOTHERMAL}
    assumptions = read(grid=45, **keys)
    row = size_site(assumptions, made_up_site(hours=96))
    plant = HydrogenPlant.of(row, assumptions.costs.for_country("THA"))
    assert plant.parts["geothermal"].investment == pytest.approx(8e6, rel=1e-5)
    assert row["grid_usd_per_kg"] > 0
    assert plant.variable_usd_per_kg == pytest.approx(row["grid_usd_per_kg"] + 0.021 * 2.37)


def test_the_optima_of_plain_pypsa(reference_data):
    for case in pd.read_csv(reference_data / "expected-plants.csv").itertuples():
        config = load_config({"wacc": case.wacc}, *map(parse_setting, case.settings.split()))
        row = size_files([reference_data / case.file], case.country, config).row
        assert row["solver"] != "lp"
        assert row["cost_usd_per_t"] == pytest.approx(case.cost_usd_per_t, rel=1e-5)
