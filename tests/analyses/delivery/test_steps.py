import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from h2map.analyses.delivery import fossil, steps
from h2map.analyses.delivery.chain_table import read_chain_table
from h2map.analyses.delivery.settings import DeliverySettings
from h2map.analyses.delivery.steps import Step

TABLE = read_chain_table(DeliverySettings(), "ammonia")
USD_PER_EUR = 1.03


@pytest.mark.parametrize(
    ("product", "eur", "digits", "mwh"),
    [("ammonia", 11.4, 1, 0.107), ("liquid_hydrogen", 313, 0, 0.375), ("methanol", 5.1, 1, 0.032)],
)
def test_a_ship_over_5000_km(product, eur, digits, mwh):
    ship = TABLE.numbers(f"{product}_ship", "JPN")
    _, fuel, voyage = steps.ship(ship, {"price": 1, "emissions": 0}, 5000)
    assert round(voyage.usd_per_t / USD_PER_EUR, digits) == eur
    assert round(fuel.usd_per_t, 3) == mwh


CRACKER = (488.7473, 14.66242, 25, 0.7466102, 0.00767)
REGASIFIER = (377.953, 9.448825, 30, 0.9965465, 0)


@pytest.mark.parametrize(
    ("inputs", "wacc", "heat", "part", "expected"),
    [
        (CRACKER, 0.0487, 5.2, "capex", 162.9712),
        (CRACKER, 0.0487, 5.2, "opex", 69.8141),
        (CRACKER, 0.0487, 5.2, "electricity_use", 31.4409),
        (REGASIFIER, 0.0423, 33.33, "capex", 106.9965),
        (REGASIFIER, 0.0423, 33.33, "opex", 44.9899),
    ],
)
def test_reconversion_costs_what_it_does_in_ptx_boa(inputs, wacc, heat, part, expected):
    names = ("capex", "opex", "lifetime", "efficiency", "electricity_use")
    numbers = dict(zip(names, inputs, strict=True), full_load_hours=7000)
    numbers |= {other: 0 for other in ("capex", "opex", "electricity_use") if other != part}
    grid = {"electricity_price": 122.9883, "grid_emissions": 0}
    step = steps.converter("reconversion", numbers, grid, wacc, heat, 33.33)
    chain = steps.follow(Step("production", 0), [step])
    assert chain.total_usd_per_t == pytest.approx(expected, rel=1e-5)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    st.sampled_from([("ammonia", 5.167, 0.18), ("liquid_hydrogen", 33.33, 1), ("gas", 33.33, 1)]),
    st.floats(0, 2000),
    st.floats(0, 30_000),
    st.floats(0, 0.2),
    st.floats(100, 20_000),
    st.booleans(),
)
def test_mass_energy_cost_and_co2_balance(good, land_km, sea_km, wacc, gate_usd, is_jetty):
    product, heat, held = good
    grid = TABLE.numbers("country", "JPN")
    if product == "gas":
        name = "pipeline_compressor"
        taken = [steps.pipeline(TABLE.numbers("pipeline", "JPN"), land_km, sea_km)]
    else:
        name, tank = f"{product}_to_hydrogen", TABLE.numbers(f"{product}_terminal", "JPN")
        ship, bunker = TABLE.numbers(f"{product}_ship", "JPN"), TABLE.numbers("bunker", "JPN")
        taken = [
            steps.truck(TABLE.numbers(f"{product}_truck", "JPN"), land_km),
            steps.terminal("export_terminal", tank, grid, wacc, is_jetty),
            *steps.ship(ship, bunker, sea_km),
            steps.terminal("import_terminal", tank, grid, wacc),
        ]
    last = TABLE.numbers(name, "JPN")
    taken.append(steps.converter("reconversion", last, grid, wacc, heat, 33.33))
    chain = steps.follow(Step("production", gate_usd, 40), taken, 1 / held)

    tonnes = chain.t_made_per_t  # forwards, as an accountant would follow them
    usd, kg_co2 = tonnes * gate_usd, tonnes * 40
    for step in taken:
        usd, kg_co2 = usd + tonnes * step.usd_per_t, kg_co2 + tonnes * step.kg_co2_per_t
        entering, tonnes = tonnes, tonnes * step.t_out_per_t
        assert tonnes <= entering
    assert tonnes == pytest.approx(1)
    assert entering * heat * last["efficiency"] == pytest.approx(33.33)
    assert chain.t_made_per_t * held * (1 - chain.loss_share) == pytest.approx(1)
    assert chain.total_usd_per_t == pytest.approx(usd)
    assert sum(chain.kg_co2_per_t.values()) == pytest.approx(kg_co2)
    assert min(chain.usd_per_t.values()) >= 0


@pytest.mark.parametrize(("good", "grey"), [("hydrogen", 2625), ("ammonia", 630)])
def test_the_closing_price_closes_the_gap(good, grey):
    def gap(co2_price):
        costs = {"country": {"gas_price": 10, "co2_price": co2_price}}
        table = read_chain_table(DeliverySettings(costs=costs), good)
        return fossil.gap(table, good, "JPN", 3000, 200)

    assert gap(50)["grey_usd_per_t"] == pytest.approx(grey)
    closing = gap(50)["closing_co2_usd_per_t"]
    assert gap(closing)["grey_usd_per_t"] == pytest.approx(3000 + 0.2 * closing)


@pytest.mark.parametrize(
    ("plant", "part", "kg_co2", "verdicts"),
    [
        (3380, "land", 0, "within within within"),
        (0, "ship_fuel", 5000, "above within within"),
        (0, "land", 5000, "above within above"),
        (3500, "land", 0, "above above within"),
        (0, "import_terminal", math.nan, "unknown within unknown"),
        (math.nan, "land", 0, "unknown unknown unknown"),
    ],
)
def test_each_limit_has_its_own_boundary(plant, part, kg_co2, verdicts):
    chain = steps.follow(Step("production", 1, plant), [Step(part, 0, kg_co2)])
    found = fossil.emissions(chain, "hydrogen", 33.33, 1, plant / 1000)
    assert [found[f"{name}_limit"] for name in ("eu", "japan", "korea")] == verdicts.split()
