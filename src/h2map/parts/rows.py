"""The rows that each kind of part has in the cost table, with their units and ranges."""

from h2map.parts.part import MW, MWH, T_PER_H, TONNES, Parameter, Size


def investment(size: Size, most: float) -> dict[str, Parameter]:
    """The rows of anything that is bought, kept in order, and worn out."""
    return {
        "capex": Parameter("Investment", f"USD/{size.priced_per}", 0, most),
        "opex": Parameter("Fixed running cost", f"USD/{size.priced_per}/year", 0, most / 10),
        "lifetime": Parameter("Economic life", "years", 1, 200),
    }


_AVAILABILITY = Parameter("Share of the capacity that is in service", "fraction", 0.5, 1, 1)

POWER = investment(MW, 100_000)
GENERATOR = POWER | {
    "variable_cost": Parameter("Cost of the electricity that is used", "USD/MWh", 0, 10_000, 0),
    "availability": _AVAILABILITY,
    "degradation": Parameter("Output that is lost with age", "fraction/year", 0, 0.1, 0),
}
GRID = {
    "capex": Parameter("Investment in the connection", "USD/kW", 0, 100_000, 0),
    "opex": Parameter("Fixed charge for the connection", "USD/kW/year", 0, 10_000, 0),
    "lifetime": Parameter("Economic life", "years", 1, 200, 40),
    "variable_cost": Parameter("Fees on top of the price", "USD/MWh", 0, 10_000, 0),
    "price_factor": Parameter("Multiplies the grid's price", "fraction", 0, 100, 1),
}
STORE = investment(MWH, 10_000) | {
    "standing_loss": Parameter("Share of the content lost", "fraction/hour", 0, 0.1),
}
BATTERY = STORE | {
    "hours": Parameter("Time to empty at full power", "hours", 0.1, 1_000),
    "charge_efficiency": Parameter("Share kept when charging", "fraction", 0.1, 1),
    "discharge_efficiency": Parameter("Share kept when discharging", "fraction", 0.1, 1),
    "discharge_cost": Parameter("Cost of the electricity given out", "USD/MWh", 0, 10_000),
}
ELECTROLYSER = POWER | {
    "electricity_use": Parameter("Electricity per hydrogen made", "kWh/kg", 30, 200),
    "stack_lifetime": Parameter("Time between new stacks", "years", 1, 200),
    "stack_cost": Parameter("Price of a new stack as a share of capex", "fraction", 0, 1),
    "variable_cost": Parameter("Running cost per electricity taken", "USD/MWh", 0, 10_000, 0),
    "availability": _AVAILABILITY,
    "stack_hours": Parameter("A stack's life at full load; 0 counts in years", "hours", 0, 1e6, 0),
    "degradation": Parameter("Rise of its electricity use", "fraction/1000 h", 0, 0.01, 0),
}
COMPRESSOR = POWER | {
    "electricity_use": Parameter("Electricity per hydrogen passed", "kWh/kg", 0, 20),
}
WATER = {
    "use": Parameter("Water per hydrogen made", "kg/kg", 0, 1_000),
    "price": Parameter("Price of water", "USD/m3", 0, 1_000),
}
HYDROGEN = {"heating_value": Parameter("Lower heating value", "kWh/kg", 30, 40)}
PRODUCT = investment(T_PER_H, 1_000_000) | {
    "hydrogen_use": Parameter("Hydrogen per product", "kg/kg", 0.001, 10),
    "electricity_use": Parameter("Electricity per product", "kWh/kg", 0, 100),
    "variable_cost": Parameter("Other inputs per product", "USD/t", 0, 100_000, 0),
    "availability": _AVAILABILITY,
    "min_load": Parameter("Lowest output in any hour, as a share of its size", "fraction", 0, 1, 0),
    "heating_value": Parameter("Lower heating value, or 0 if it is not a fuel", "kWh/kg", 0, 40, 0),
}
TANK = investment(TONNES, 1_000_000) | {
    "standing_loss": Parameter("Share of the content lost", "fraction/hour", 0, 0.1, 0),
}
