"""Which steps a product takes along a route, with each country's numbers."""

from functools import cache

from h2map.analyses.delivery import steps
from h2map.analyses.delivery.chain_table import ChainTable
from h2map.analyses.delivery.routes import Route
from h2map.analyses.delivery.steps import Step
from h2map.economics.costs import Costs
from h2map.economics.wacc import WaccTable
from h2map.errors import InputError
from h2map.parts.part import GAS


class Pricing:
    """What the chains of one product cost."""

    def __init__(self, product: str, table: ChainTable, wacc: WaccTable) -> None:
        self.product, self.table, self._wacc = product, table, wacc
        self._numbers = cache(table.numbers)
        #: What the market may receive.
        self.goods = [product]
        if product != GAS and table.has(f"{product}_to_hydrogen"):
            self.goods.append(GAS)

    def market_wacc(self, market: str) -> float:
        """The study's rate of electrolysers in that country, or else the table of chains'."""
        if "electrolyser" in self._wacc.gaps(market):
            return self._numbers("country", market)["fallback_wacc"]
        return self._wacc.rates(market)["electrolyser"]

    def carriage(
        self, route: Route, country: str, market: str, wacc: tuple[float, float], costs: Costs
    ) -> list[Step]:
        """The steps of a route. `wacc` holds the exporter's rate and the importer's."""
        numbers, port = self._numbers, route.port
        if self.product == GAS:
            compressor, grid = numbers("pipeline_compressor", country), numbers("country", country)
            heat = costs.kwh_per_kg
            return [
                steps.converter("pipeline", compressor, grid, wacc[0], heat, heat),
                steps.pipeline(numbers("pipeline", country), route.land_km, route.sea_km),
            ]
        truck = steps.truck(numbers(f"{self.product}_truck", country), route.land_km)
        if port is None:
            return [truck]
        tank, ship = f"{self.product}_terminal", f"{self.product}_ship"
        abroad, at_port = numbers("country", market), numbers("country", port.country)
        return [
            truck,
            steps.terminal(
                "export_terminal", numbers(tank, port.country), at_port, wacc[0], port.is_jetty
            ),
            *steps.ship(numbers(ship, market), numbers("bunker", market), route.sea_km),
            steps.terminal("import_terminal", numbers(tank, market), abroad, wacc[1]),
        ]

    def reconversion(self, market: str, wacc: float, costs: Costs) -> Step:
        """The cracker or regasifier in a market."""
        numbers = self._numbers(f"{self.product}_to_hydrogen", market)
        heats = (costs[self.product, "heating_value"], costs.kwh_per_kg)
        if not heats[0]:
            raise InputError(
                f"{self.product} can be turned into hydrogen only if it has a heating value. "
                f"Set costs.{self.product}.heating_value."
            )
        grid = self._numbers("country", market)
        return steps.converter("reconversion", numbers, grid, wacc, *heats)
