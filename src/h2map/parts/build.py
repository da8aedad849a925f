"""The components that each part is made of, and the buses that they join.

A product's bus counts in MW of the hydrogen that went into the product.

Each builder takes a part's `name` and the `inputs` of one site, and returns components in MW, MWh
and USD/MWh. The numbers come from the cost table, whose rows name their units and sources.
"""

from h2map.parts.components import (
    ELECTRICITY,
    HYDROGEN,
    LOW_PRESSURE,
    Battery,
    Component,
    Converter,
    Generator,
    Store,
)
from h2map.parts.part import GAS, Inputs, Layout

_CELLS = "battery cells"


def gas_bus(layout: Layout) -> str:
    """Where hydrogen is taken from: behind the compressor, or before it."""
    return LOW_PRESSURE if layout.compression == "stored" else HYDROGEN


def demand_bus(layout: Layout) -> str:
    """Where the buyer takes the product."""
    return gas_bus(layout) if layout.product == GAS else layout.product


#: The rows of a generator that `kept_share` takes.
KEPT_ROWS = ("availability", "degradation", "lifetime")


def kept_share(availability: float, degradation: float, lifetime_years: float) -> float:
    """A generator's mean output over its life of T years, as a share of a new one's with no outage.

    With a degradation d (a fraction a year), and a first year that is as new:

        share = availability × (1 − (1 − d)^T) / (d × T)
    """
    if not degradation:
        return availability
    aged = (1 - (1 - degradation) ** lifetime_years) / (degradation * lifetime_years)
    return aged * availability


def generator(name: str, inputs: Inputs) -> list[Component]:
    """A source of electricity that follows a profile, and is curtailed at no cost."""
    output = inputs.site.output[name]
    kept = kept_share(*(inputs[name, row] for row in KEPT_ROWS))
    return [
        Generator(
            name=name,
            bus=ELECTRICITY,
            most=output if kept == 1 else output * kept,  # the same array lets `cuts` keep its cuts
            max_size=inputs.site.max_mw[name],
            running_cost=inputs[name, "variable_cost"],
        )
    ]


def grid(name: str, inputs: Inputs) -> list[Component]:
    """A connection that sells any amount at its price, and buys nothing.

    Its running cost in USD/MWh is price × price factor + variable cost.
    """
    price = inputs.site.grid_usd_per_mwh * inputs[name, "price_factor"]
    return [
        Generator(
            name=name,
            bus=ELECTRICITY,
            running_cost=price + inputs[name, "variable_cost"],
            max_total=inputs.site.grid_max_mwh,
        )
    ]


def battery(name: str, inputs: Inputs) -> list[Component]:
    """A battery of fixed hours, or only its cells if the inverter has a price of its own.

    By default it lasts 4 hours and is 95% efficient each way, which is h2map's own choice.
    """
    kept, wear = inputs[name, "discharge_efficiency"], inputs[name, "discharge_cost"]
    if inputs.has("battery_inverter"):
        return [
            Store(name=name, bus=_CELLS, loss_per_hour=inputs[name, "standing_loss"]),
            Converter(
                name="battery discharger",
                bus=_CELLS,
                outputs={ELECTRICITY: kept},
                running_cost=wear * kept,
                sized_with=("battery_inverter", 1 / kept),
            ),
        ]
    return [
        Battery(
            name=name,
            bus=ELECTRICITY,
            hours=inputs[name, "hours"],
            charge_efficiency=inputs[name, "charge_efficiency"],
            discharge_efficiency=kept,
            loss_per_hour=inputs[name, "standing_loss"],
            running_cost=wear,
        )
    ]


def inverter(name: str, inputs: Inputs) -> list[Component]:
    """The battery's power, which is the same for charging and discharging."""
    kept = inputs["battery", "charge_efficiency"]
    return [Converter(name=name, bus=ELECTRICITY, outputs={_CELLS: kept})]


def electrolyser(name: str, inputs: Inputs) -> list[Component]:
    """Turns electricity into hydrogen at any load. Its size is the MW of electricity taken.

        efficiency = heating value [kWh/kg] / electricity use [kWh/kg]
        wear [USD/MWh] = 1000 × CAPEX [USD/kW] × stack cost / stack hours

    Wear is a running cost only if the stack's life is given in hours. The default use of
    48 kWh/kg is from Agora (2024).
    """
    hours = inputs[name, "stack_hours"]
    stack_usd_per_mw = 1000 * inputs[name, "capex"] * inputs[name, "stack_cost"]
    return [
        Converter(
            name=name,
            bus=ELECTRICITY,
            outputs={LOW_PRESSURE: inputs.kwh_per_kg / _electricity_use(inputs)},
            running_cost=inputs[name, "variable_cost"] + (stack_usd_per_mw / hours if hours else 0),
        )
    ]


def water_usd_per_mwh(inputs: Inputs) -> float:
    """The cost of water for each MWh that the electrolyser takes.

        USD/MWh = water use [kg/kg] / electricity use [kWh/kg] × price [USD/m³]

    A kg of water per kWh is a m³ per MWh.
    """
    m3_per_mwh = inputs["water", "use"] / _electricity_use(inputs)
    return m3_per_mwh * inputs["water", "price"]


def compressor(name: str, inputs: Inputs) -> list[Component]:
    """Brings hydrogen to the pressure of the store.

        MW of electricity per MW of hydrogen = electricity use [kWh/kg] / heating value [kWh/kg]

    The default of 0.65 kWh/kg is h2map's own choice, for two stages from 30 to 100 bar.
    """
    electricity = inputs[name, "electricity_use"] / inputs.kwh_per_kg
    outputs = {HYDROGEN: 1.0, ELECTRICITY: -electricity}
    components: list[Component] = [Converter(name=name, bus=LOW_PRESSURE, outputs=outputs)]
    if inputs.layout.compression == "stored":
        components.append(Converter(name="release", bus=HYDROGEN, outputs={LOW_PRESSURE: 1.0}))
    return components


def hydrogen_store(name: str, inputs: Inputs) -> list[Component]:
    """Holds compressed hydrogen."""
    return _store("hydrogen store", HYDROGEN, inputs[name, "standing_loss"], inputs.layout)


def converter(name: str, inputs: Inputs) -> list[Component]:
    """Turns hydrogen and electricity into the product, and never runs below its least load.

    Its electricity use and variable cost are given per tonne of product. They are divided by the
    MWh of hydrogen in that tonne, because the product's bus counts in hydrogen.
    """
    electricity = inputs[name, "electricity_use"] / inputs.mwh_per_t
    return [
        Converter(
            name=name,
            bus=gas_bus(inputs.layout),
            outputs={name: 1.0, ELECTRICITY: -electricity},
            least=inputs[name, "min_load"],
            running_cost=inputs[name, "variable_cost"] / inputs.mwh_per_t,
        )
    ]


def tank(name: str, inputs: Inputs) -> list[Component]:
    """Holds the product."""
    return _store(name, inputs.layout.product, inputs[name, "standing_loss"], inputs.layout)


def buyer(layout: Layout) -> list[Component]:
    """A buyer who asks only for the yearly amount acts as a store with no cost and no loss."""
    if layout.balance == "yearly":
        return [Store(name="yearly balance", bus=demand_bus(layout), label="Yearly balance")]
    return []


def _electricity_use(inputs: Inputs) -> float:
    """The electrolyser's kWh/kg, as the mean over a stack's life.

    It is the use as new × (1 + degradation per 1,000 hours × stack hours / 1000 / 2).
    """
    rise = inputs["electrolyser", "degradation"] * inputs["electrolyser", "stack_hours"] / 1000
    return inputs["electrolyser", "electricity_use"] * (1 + rise / 2)


def _store(name: str, bus: str, loss_per_hour: float, layout: Layout) -> list[Component]:
    if layout.balance == "yearly" and bus == demand_bus(layout):
        return []  # the buyer does its work for free
    return [Store(name=name, bus=bus, loss_per_hour=loss_per_hour)]
