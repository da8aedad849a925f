"""The settings of the target `delivery`."""

from pathlib import Path
from typing import Any

from pydantic import Field, field_validator

from h2map.config.base import Section
from h2map.config.costs import Override
from h2map.config.names import plain_name
from h2map.config.schema import Config
from h2map.files import locate

CHAIN_TABLE, MARKET_TABLE = "config/delivery.csv", "config/markets.csv"


class DeliverySettings(Section):
    """The target `delivery`."""

    markets: str | tuple[str, ...] = Field(
        MARKET_TABLE,
        description="A table with `market` (a country), `port`, `lon` and `lat`, or a list of "
        "some of the default markets: JPN, KOR, SGP and DEU.",
    )
    ports: str | None = Field(
        None,
        description="A table of export ports with `port`, `country`, `lon` and `lat`. It replaces "
        "the packaged list.",
    )
    distances: str | None = Field(
        None,
        description="A table with `port`, `market` and `sea_km`, or `region`, `port` and "
        "`land_km`, or both kinds of rows. They replace the computed distances.",
    )
    table: str | None = Field(
        None, description=f"A table whose rows replace or add to those of `{CHAIN_TABLE}`."
    )
    costs: dict[str, dict[str, Override]] = Field(
        {},
        description="Numbers that replace those of the tables, in their units, as in "
        "`{country: {gas_price: {JPN: 14}, co2_price: 50}}`.",
    )
    detour: float = Field(
        1.3,
        ge=1,
        le=3,
        description="The length of a road or pipeline, divided by the straight distance.",
    )
    max_land_km: float = Field(2000, gt=0, le=5000, description="The longest trip of a truck.")
    max_pipeline_km: float = Field(2000, gt=0, le=6000, description="The longest pipeline.")
    jetties: bool = Field(
        True, description="Whether an island without a listed port builds a jetty of its own."
    )
    emission_free: tuple[str, ...] = Field(
        (),
        description="Which of your own generators emit no CO₂. If a plant builds any other of "
        "them, its emissions are unknown.",
    )

    @field_validator("markets")
    @classmethod
    def _some_market(cls, value: Any) -> Any:
        if not value:
            raise ValueError("name at least one market")
        return value

    @field_validator("emission_free")
    @classmethod
    def _plain_names(cls, names: tuple[str, ...]) -> tuple[object, ...]:
        return tuple(map(plain_name, names))

    @property
    def market_table(self) -> Path:
        """The file that the markets are read from."""
        return locate(self.markets if isinstance(self.markets, str) else MARKET_TABLE)

    @property
    def chain_tables(self) -> list[Path]:
        """The tables of costs. A later one goes over an earlier one."""
        return [locate(path) for path in (CHAIN_TABLE, self.table) if path]

    @property
    def files(self) -> list[Path]:
        """Every table that these settings name."""
        own = [locate(path) for path in (self.ports, self.distances) if path]
        return [*self.chain_tables, self.market_table, *own]


class DeliveryConfig(Config):
    delivery: DeliverySettings = DeliverySettings()
