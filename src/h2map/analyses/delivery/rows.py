"""The rows of the table of chains, with their units and ranges."""

from h2map.parts.part import Parameter

Rows = dict[str, Parameter]

_LIFETIME = Parameter("Lifetime", "years", 1, 100)
_OPEX = Parameter("Fixed OPEX as a share of CAPEX", "fraction/year", 0, 0.5)
_DAILY_LOSS = Parameter("Loss", "fraction/day", 0, 0.05)

_CONVERTER: Rows = {
    "capex": Parameter("CAPEX per hydrogen out", "USD/kW", 0, 1e5),
    "opex": Parameter("Fixed OPEX", "USD/kW/year", 0, 1e4),
    "lifetime": _LIFETIME,
    "efficiency": Parameter(
        "Energy in the hydrogen, as a share of the energy that enters", "fraction", 0.1, 1.2
    ),
    "electricity_use": Parameter("Electricity per hydrogen out", "kWh/kWh", 0, 1),
    "full_load_hours": Parameter("Full-load hours a year", "hours", 100, 8760),
}
#: By technology, in which {} stands for the product.
TECHNOLOGIES: dict[str, Rows] = {
    "{}": {"other_emissions": Parameter("CO₂ beyond that of grid power", "kg/t", 0, 1e5)},
    "{}_truck": {
        "loading_cost": Parameter("Loading and unloading", "USD/t", 0, 1e4),
        "distance_cost": Parameter("Driving, with the empty return", "USD/t/km", 0, 100),
        "emissions": Parameter("CO₂, with the empty return", "kg/t/km", 0, 100),
    },
    "{}_terminal": {
        "capex": Parameter("CAPEX of the tank", "USD/t", 0, 1e6),
        "opex": _OPEX,
        "lifetime": _LIFETIME,
        "storage_time": Parameter("Time in the tank", "days", 0, 365),
        "electricity_use": Parameter("Electricity", "kWh/t", 0, 1e4),
        "loss": _DAILY_LOSS,
        "jetty_capex": Parameter("CAPEX of a new jetty", "USD/(t/year)", 0, 1e5),
    },
    "{}_ship": {
        "cargo": Parameter("Cargo", "t", 10, 1e6),
        "capex": Parameter("CAPEX", "USD", 1e4, 1e10),
        "opex": _OPEX,
        "lifetime": _LIFETIME,
        "wacc": Parameter("WACC", "fraction", 0, 0.5),
        "speed": Parameter("Speed", "km/h", 5, 100),
        "port_time": Parameter("Time in each port", "hours", 0, 1000),
        "fuel_use": Parameter("Fuel", "MWh/km", 0, 10),
        "loss": _DAILY_LOSS,
        "transfer_loss": Parameter("Loss in loading, and again in unloading", "fraction", 0, 0.2),
    },
    "{}_to_hydrogen": _CONVERTER,
    "grey_{}": {
        "gas_use": Parameter("Gas, by its higher heating value", "MMBtu/t", 0, 1000),
        "emissions": Parameter("CO₂", "kg/t", 0, 1e5),
        "fixed_cost": Parameter("All other costs", "USD/t", 0, 1e5),
    },
    "pipeline_compressor": _CONVERTER,
    "pipeline": {
        "land_cost": Parameter("Cost on land", "USD/t/km", 0, 100),
        "sea_cost": Parameter("Cost at sea", "USD/t/km", 0, 100),
        "loss": Parameter("Loss", "fraction/km", 0, 1e-3),
    },
    "bunker": {
        "price": Parameter("Price of ship fuel", "USD/MWh", 0, 1000),
        "emissions": Parameter("CO₂ of ship fuel", "kg/MWh", 0, 1000),
    },
    "country": {
        "gas_price": Parameter("Price of gas", "USD/MMBtu", 0, 200),
        "co2_price": Parameter("Price of CO₂", "USD/t", 0, 5000),
        "electricity_price": Parameter("Price of grid power", "USD/MWh", 0, 2000),
        "grid_emissions": Parameter("CO₂ of grid power", "kg/MWh", 0, 3000),
        "fallback_wacc": Parameter("WACC, if the study's table has none", "fraction", 0, 0.5),
    },
}
#: What a product needs in order to travel.
CARRIAGE = ("{}_truck", "{}_terminal", "{}_ship")


def technologies_of(products: list[str]) -> dict[str, Rows]:
    """The technologies that a table may name for these products."""
    return {
        pattern.format(product): rows
        for product in products
        for pattern, rows in TECHNOLOGIES.items()
    }
