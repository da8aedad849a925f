"""The steps of a chain, and what a tonne costs and emits once it has passed them all.

Costs are in USD of 2023. config/delivery.csv holds each default, with its unit and source.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from h2map.analyses.delivery.chain_table import Numbers
from h2map.economics.annuity import annuity

HOURS_PER_YEAR, DAYS_PER_YEAR = 8760, 365
#: The parts of the delivered cost, with their labels and colours.
PARTS = {
    "production": ("Production", "#b8c2cc"),
    "land": ("Truck", "#e69f00"),
    "export_terminal": ("Export terminal", "#009e73"),
    "ship": ("Ship", "#0072b2"),
    "ship_fuel": ("Ship fuel", "#56b4e9"),
    "import_terminal": ("Import terminal", "#8fd3b6"),
    "pipeline": ("Pipeline", "#6a51a3"),
    "reconversion": ("Back to hydrogen", "#cc79a7"),
    "losses": ("Losses", "#d55e00"),
}


@dataclass(frozen=True)
class Step:
    """What a step costs and emits for each tonne that enters it, and the tonnes that leave."""

    part: str
    usd_per_t: float
    kg_co2_per_t: float = 0.0
    t_out_per_t: float = 1.0


@dataclass(frozen=True)
class Chain:
    """By part, the cost and emissions of a delivered tonne, and the tonnes made for it."""

    usd_per_t: dict[str, float]
    kg_co2_per_t: dict[str, float]
    t_made_per_t: float
    loss_share: float

    @property
    def total_usd_per_t(self) -> float:
        """The delivered cost."""
        return sum(self.usd_per_t.values())


def follow(plant: Step, steps: Sequence[Step], lossless_t_per_t: float = 1.0) -> Chain:
    """Work back from one delivered tonne to the plant.

    Without any loss, a delivered tonne would need `lossless_t_per_t` of the product. The part
    `losses` is what it costs to make the rest.

    Parameters
    ----------
    plant : Step
        The cost [USD/t] and emissions [kg CO₂/t] of making the product.
    steps : sequence of Step
        From the plant to the market, each per tonne that enters it.
    lossless_t_per_t : float, default 1
        The default is for a product that is delivered without conversion. [t/t]
    """
    usd, kg_co2 = dict.fromkeys(PARTS, 0.0), dict.fromkeys(PARTS, 0.0)
    tonnes = 1.0
    for step in reversed(steps):
        tonnes /= step.t_out_per_t
        usd[step.part] += tonnes * step.usd_per_t
        kg_co2[step.part] += tonnes * step.kg_co2_per_t
    usd["production"] = lossless_t_per_t * plant.usd_per_t
    usd["losses"] = (tonnes - lossless_t_per_t) * plant.usd_per_t
    kg_co2["production"] = tonnes * plant.kg_co2_per_t
    return Chain(usd, kg_co2, tonnes, 1 - lossless_t_per_t / tonnes)


def truck(numbers: Numbers, km: float) -> Step:
    """A trip of `km` one way. The rates include the empty return.

    Parameters
    ----------
    numbers : mapping
        `loading_cost` [USD/t], `distance_cost` [USD/t/km] and `emissions` [kg CO₂/t/km]. The
        defaults are derived from GeoH2. Methanol takes those of ammonia, by h2map's choice.
    km : float
        The distance by road. [km]
    """
    usd = numbers["loading_cost"] + numbers["distance_cost"] * km
    return Step("land", usd, numbers["emissions"] * km)


def terminal(
    part: str, numbers: Numbers, country: Numbers, wacc: float, is_jetty: bool = False
) -> Step:
    """Storage at a port. Each tonne pays for its days in the tank, for power, and for any jetty.

        USD/t = (CAPEX × days / 365 + jetty CAPEX) × (annuity + OPEX) + electricity × its price
        tonnes out per tonne in = (1 − loss)^days

    Parameters
    ----------
    part : str
        `export_terminal` or `import_terminal`.
    numbers : mapping
        `capex` [USD per t of storage], `jetty_capex` [USD per t/year], `storage_time` [days],
        `lifetime` [years], `opex` [fraction of CAPEX a year], `electricity_use` [kWh/t] and `loss`
        [fraction/day].
    country : mapping
        `electricity_price` [USD/MWh] and `grid_emissions` [kg CO₂/MWh].
    wacc : float
        The real discount rate. [fraction per year]
    is_jetty : bool
        Whether there is no port, so that a jetty must be built.

    Returns
    -------
    Step
        The cost and emissions per tonne that enters.
    """
    days = numbers["storage_time"]
    capex = numbers["capex"] * days / DAYS_PER_YEAR + (numbers["jetty_capex"] if is_jetty else 0)
    usd = capex * (annuity(wacc, numbers["lifetime"]) + numbers["opex"])
    power_usd, kg_co2 = _grid_power(numbers["electricity_use"] / 1000, country)
    return Step(part, usd + power_usd, kg_co2, (1 - numbers["loss"]) ** days)


def ship(numbers: Numbers, bunker: Numbers, km: float) -> list[Step]:
    """Loading, and a round trip with two port calls, after TRACE (Hampp, Dueren and Brown 2023).

        USD/t = CAPEX × (annuity + OPEX) × 2 × (km / speed + port time) / (8760 h × cargo)
        MWh of fuel/t = 2 × km × fuel use / cargo

    The cargo boils off on the way out, and some is lost in loading and again in unloading.

    Parameters
    ----------
    numbers : mapping
        `capex` [USD], `opex` [fraction of CAPEX a year], `wacc`, `lifetime` [years], `cargo` [t],
        `speed` [km/h], `port_time` [hours], `fuel_use` [MWh/km], `loss` [fraction/day] and
        `transfer_loss` [fraction].
    bunker : mapping
        The fuel's `price` [USD/MWh] and `emissions` [kg CO₂/MWh].
    km : float
        The distance by sea, one way. [km]

    Returns
    -------
    list of Step
        Loading, fuel and the voyage, each per tonne that enters it.
    """
    hours = km / numbers["speed"]
    yearly_usd = numbers["capex"] * (
        annuity(numbers["wacc"], numbers["lifetime"]) + numbers["opex"]
    )
    usd = yearly_usd * 2 * (hours + numbers["port_time"]) / HOURS_PER_YEAR / numbers["cargo"]
    fuel_mwh = 2 * km * numbers["fuel_use"] / numbers["cargo"]
    transferred = 1 - numbers["transfer_loss"]
    return [
        Step("ship", 0.0, t_out_per_t=transferred),
        Step("ship_fuel", fuel_mwh * bunker["price"], fuel_mwh * bunker["emissions"]),
        Step("ship", usd, t_out_per_t=(1 - numbers["loss"]) ** (hours / 24) * transferred),
    ]


def converter(
    part: str,
    numbers: Numbers,
    country: Numbers,
    wacc: float,
    mwh_per_t_in: float,
    mwh_per_t_out: float,
) -> Step:
    """A cracker, regasifier or compressor, after PTX-BOA.

    USD/kWh out = (CAPEX × annuity + OPEX) / full-load hours + electricity use × its price.

    Parameters
    ----------
    part : str
        The part of the delivered cost that this step counts towards.
    numbers : mapping
        `capex` [USD/kW out], `opex` [USD/kW/year], `lifetime` [years], `efficiency` [fraction],
        `electricity_use` [kWh/kWh out] and `full_load_hours` [hours/year].
    country : mapping
        `electricity_price` [USD/MWh] and `grid_emissions` [kg CO₂/MWh].
    wacc : float
        The real discount rate. [fraction]
    mwh_per_t_in, mwh_per_t_out : float
        The heating values of what enters and of what leaves. [MWh/t]
    """
    mwh_out = mwh_per_t_in * numbers["efficiency"]
    yearly_usd_per_kw = numbers["capex"] * annuity(wacc, numbers["lifetime"]) + numbers["opex"]
    usd = yearly_usd_per_kw / numbers["full_load_hours"] * 1000 * mwh_out
    power_usd, kg_co2 = _grid_power(numbers["electricity_use"] * mwh_out, country)
    return Step(part, usd + power_usd, kg_co2, mwh_out / mwh_per_t_out)


def pipeline(numbers: Numbers, land_km: float, sea_km: float) -> Step:
    """A share of a large pipeline, at PTX-BOA's rates per tonne and km.

    Parameters
    ----------
    numbers : mapping
        `land_cost` and `sea_cost` [USD/t/km], and `loss` [fraction/km]. The defaults are PTX-
        BOA's for 2030, after Guidehouse (2022).
    land_km, sea_km : float
        The lengths on land and under the sea. [km]
    """
    usd = numbers["land_cost"] * land_km + numbers["sea_cost"] * sea_km
    return Step("pipeline", usd, t_out_per_t=(1 - numbers["loss"]) ** (land_km + sea_km))


def _grid_power(mwh: float, country: Numbers) -> tuple[float, float]:
    """Its cost in USD and its kg of CO₂. No power emits nothing, even from an unknown grid."""
    return mwh * country["electricity_price"], mwh * country["grid_emissions"] if mwh else 0.0
