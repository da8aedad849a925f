"""The sizing problem of one island plant, and its answer. Hydrogen is at lower heating value."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

HOURS_PER_YEAR = 8760
#: How long HiGHS may work on one whole network, unless the caller says otherwise.
TIME_LIMIT_S = 3600.0

Status = Literal["optimal", "infeasible", "no_data", "failed"]


@dataclass(frozen=True)
class UnitCosts:
    """What one unit of each part costs, in USD a year unless the name says otherwise."""

    pv_per_mw: float
    wind_per_mw: float
    battery_per_mwh: float
    electrolyser_per_mw: float  # of electricity taken
    compressor_per_mw: float  # of hydrogen passed
    storage_per_mwh: float
    water_usd_per_mwh: float  # of hydrogen made
    battery_usd_per_mwh_discharged: float = 0.0


@dataclass(frozen=True)
class Technology:
    """How the parts convert and keep energy."""

    electrolyser_efficiency: float  # MWh of hydrogen per MWh of electricity
    compressor_mwh_per_mwh: float  # MWh of electricity per MWh of hydrogen
    battery_hours: float
    charge_efficiency: float
    discharge_efficiency: float
    battery_loss_per_hour: float = 0.0
    storage_loss_per_hour: float = 0.0

    @property
    def plant_mwh_per_mwh(self) -> float:
        """MWh of electricity that electrolyser and compressor take per MWh of hydrogen."""
        return 1 / self.electrolyser_efficiency + self.compressor_mwh_per_mwh


@dataclass(frozen=True)
class Problem:
    """Meet `demand_mw` in every hour, at the least cost, from these capacity factors."""

    pv: NDArray[np.floating]
    wind: NDArray[np.floating]
    demand_mw: NDArray[np.floating]
    costs: UnitCosts
    technology: Technology
    pv_max_mw: float = math.inf
    wind_max_mw: float = math.inf
    time: NDArray[np.datetime64] | None = None
    region: str = "site"
    country: str = ""

    @property
    def years(self) -> float:
        """The length of the series in years, by which annual costs are scaled."""
        return len(self.demand_mw) / HOURS_PER_YEAR


@dataclass(frozen=True)
class Plant:
    """The capacities of a plant."""

    pv_mw: float
    wind_mw: float
    battery_mwh: float
    electrolyser_mw: float  # of electricity taken
    compressor_mw: float  # of hydrogen passed
    storage_mwh: float


@dataclass(frozen=True)
class Solution:
    """A solver's answer. Totals cover the whole series, and are NaN unless it is optimal."""

    status: Status
    method: str
    reason: str = ""
    plant: Plant | None = None
    cost_usd: float = math.nan  # everything, water and users' components included
    hydrogen_made_mwh: float = math.nan  # more than demand only where the store leaks
    hydrogen_delivered_mwh: float = math.nan
    battery_discharged_mwh: float = 0.0  # counted only where discharging has a cost
