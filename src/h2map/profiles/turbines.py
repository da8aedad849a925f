"""Power curves: atlite's own, and an approximation for a turbine known only by its size."""

from typing import Any

import numpy as np
from atlite.resource import get_windturbineconfig

from h2map.config.weather import GenericTurbine, Turbine, WindSettings
from h2map.weather.devices import hub_height_m

#: The standard atmosphere at sea level, for which makers state their curves.
AIR_KG_PER_M3 = 1.225
CUT_IN_M_PER_S, CUT_OUT_M_PER_S = 3.0, 25.0
#: The share of the wind's power that is captured at part load, and how sharply the curve bends
#: into rated power. Both are our choice, to resemble the 2 to 3 MW turbines that atlite ships.
POWER_COEFFICIENT = 0.44
KNEE_SHARPNESS = 6


def power_curve(turbine: Turbine, wind: WindSettings) -> Any:
    """A turbine as atlite takes it: speeds `V` in m/s, powers `POW` and `P` in MW, and its hub."""
    if isinstance(turbine, str):
        # As in Cutout.wind, the power curve is taken as it is shipped.
        curve = get_windturbineconfig(turbine, add_cutout_windspeed=False)
    else:
        curve = _generic_curve(turbine)
    return {**curve, "hub_height": hub_height_m(turbine, wind)}


def _generic_curve(turbine: GenericTurbine) -> dict[str, Any]:
    """An approximate power curve, from 3 to 25 m/s.

        capacity factor = x / (1 + x⁶)^(1/6)
        x = power coefficient × ½ × air density × swept area × speed³ / rated power

    The coefficient of 0.44 and the exponent are h2map's choice, to resemble atlite's turbines of
    2 to 3 MW. The air density of 1.225 kg/m³ is that of the standard atmosphere at sea level.

    Parameters
    ----------
    turbine : GenericTurbine
        With `rated_mw` [MW] and `rotor_diameter_m` [m].

    Returns
    -------
    dict
        Speeds `V` [m/s], output `POW` [MW] and rated power `P` [MW], as atlite takes them.
    """
    speed = np.linspace(CUT_IN_M_PER_S, CUT_OUT_M_PER_S, 89)
    swept_m2 = np.pi * turbine.rotor_diameter_m**2 / 4
    captured_mw = POWER_COEFFICIENT * AIR_KG_PER_M3 / 2 * swept_m2 * speed**3 / 1e6
    load = captured_mw / turbine.rated_mw
    load /= (1 + load**KNEE_SHARPNESS) ** (1 / KNEE_SHARPNESS)
    return {
        "V": np.pad(speed, 1, mode="edge"),
        "POW": np.pad(load * turbine.rated_mw, 1),
        "P": turbine.rated_mw,
    }
