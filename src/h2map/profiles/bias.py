"""The factor that takes each cell's mean to an atlas's, and the turbine that suits the cell."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from h2map.arrays import HOURS_PER_YEAR, Floats
from h2map.config.bias import BiasSettings
from h2map.config.weather import WindSettings
from h2map.errors import InputError
from h2map.profiles.adjustment import Adjustment
from h2map.profiles.atlas import ATLASES
from h2map.profiles.atlas_means import AtlasMeans
from h2map.profiles.means import Means
from h2map.weather.devices import hub_height_m
from h2map.weather.source import WeatherGrid

UNCOVERED, NO_WEATHER, IMPLAUSIBLE, CLIPPED = "uncovered", "no_weather", "implausible", "clipped"

_SCALED = {"pv": "PV", "wind": "wind speed"}
_UNITS = {"pv": "capacity factor", "wind": "m/s at 100 m"}


def require_year(means: Means) -> None:
    """Refuse weather whose mean cannot stand for a year's."""
    if len(means.time) < HOURS_PER_YEAR:
        raise InputError(
            f"The weather has {len(means.time):,} hours, and less than a year cannot be scaled to "
            "an atlas's yearly mean. Give a whole year, or remove `bias`."
        )


def adjust(
    means: Means,
    grid: WeatherGrid,
    atlases: Mapping[str, AtlasMeans],
    bias: BiasSettings,
    wind: WindSettings,
) -> Adjustment:
    """The factor that scales each cell's mean to an atlas's mean, and the cell's turbine.

        factor = the atlas's mean over the cell / the weather's mean in the cell

    For PV the means are capacity factors, so the factor scales the output. For wind they are
    speeds at 100 m, so it scales the speed before the power curve.

    Parameters
    ----------
    means : Means
        Each cell's mean PV output [fraction] and wind speed [m/s], over at least a year.
    grid : WeatherGrid
        The weather's cells.
    atlases : mapping
        The means of the Global Solar Atlas as `pv`, and of the Global Wind Atlas as `wind`. A
        technology that is left out keeps the factor 1.
    bias, wind : BiasSettings, WindSettings
        The coverage that an atlas needs, the plausible factors, and the turbines to choose from.

    Returns
    -------
    Adjustment
        A row for each cell and technology, as in `bias.csv`, and warnings.
    """
    if atlases:
        require_year(means)
    lon, lat = grid.centres(means.cells)
    places = pd.DataFrame({"cell": means.cells, "lon": lon, "lat": lat})
    rows = {
        name: places.assign(**_factors(name, model, atlases.get(name), bias))
        for name, model in [("pv", means.pv), ("wind", means.speed_m_per_s)]
    }
    _add_flag(rows["pv"], means.pv_peak * rows["pv"]["factor"] > 1, CLIPPED)
    rows["wind"] = rows["wind"].assign(**_turbines(means, rows["wind"]["factor"].to_numpy(), wind))
    warnings = [text for name in atlases for text in _review(name, rows[name], bias)]
    made_up = [ATLASES[name].name for name, atlas in atlases.items() if atlas.synthetic]
    warnings += [f"The rasters given as the {name} are synthetic." for name in made_up]
    correction = ", ".join(
        f"{_SCALED[name]} scaled to "
        + ("a synthetic atlas" if atlas.synthetic else f"the {ATLASES[name].name}")
        for name, atlas in atlases.items()
    )
    table = pd.concat(rows.values(), ignore_index=True)
    return Adjustment(table, means.label, correction, bool(made_up), warnings)


def _factors(technology: str, model: Floats, atlas: AtlasMeans | None, bias: BiasSettings) -> dict:
    factor, flag = np.ones(len(model)), np.full(len(model), "", dtype=object)
    if atlas:
        covered, known = atlas.coverage >= bias.min_coverage, model > 0
        np.divide(atlas.mean, model, out=factor, where=covered & known)
        low, high = getattr(bias, f"{technology}_plausible")
        flag[(factor < low) | (factor > high)] = IMPLAUSIBLE
        flag[~known] = NO_WEATHER
        flag[~covered] = UNCOVERED
    return {
        "technology": technology,
        "unit": _UNITS[technology],
        "model_mean": model,
        "atlas_mean": atlas.mean if atlas else np.nan,
        "atlas_coverage": atlas.coverage if atlas else np.nan,
        "factor": factor,
        "flag": flag,
    }


def _add_flag(rows: pd.DataFrame, where: pd.Series, flag: str) -> None:
    rows["flag"] = rows["flag"].mask(where, (rows["flag"] + f" {flag}").str.strip())


def _turbines(means: Means, factor: Floats, wind: WindSettings) -> dict:
    """For each cell, the windiest class whose limit is exceeded at that class's own hub."""
    heights_m = np.array([hub_height_m(turbine, wind) for turbine in wind.turbines], dtype=float)
    speeds = np.array([means.speed_at(height) * factor for height in heights_m])
    limits = [each.above_m_per_s for each in wind.classes] if wind.is_by_class else [0]
    suits = speeds > np.array(limits)[:, None]
    suits[-1] = True
    chosen = suits.argmax(axis=0)
    return {
        "turbine": np.array([str(turbine) for turbine in wind.turbines])[chosen],
        "hub_height_m": heights_m[chosen],
        "hub_speed_m_per_s": speeds[chosen, np.arange(len(chosen))],
        "turbine_index": chosen,
    }


def _review(technology: str, rows: pd.DataFrame, bias: BiasSettings) -> Iterator[str]:
    """A warning for each kind of flag. Raises if cells are uncovered and that must stop the run."""
    atlas, scaled = ATLASES[technology].name, _SCALED[technology]

    def flagged(flag: str) -> str:
        some = rows[rows["flag"].str.contains(flag)]
        if some.empty:
            return ""
        lon, lat = some.iloc[0][["lon", "lat"]]
        return f"{len(some):,} of {len(rows):,} cells, first at longitude {lon:g}, latitude {lat:g}"

    if cells := flagged(UNCOVERED):
        fault = f"The {atlas} has values for under {bias.min_coverage:.0%} of the land in {cells}."
        if bias.uncovered == "stop":
            raise InputError(
                f"{fault} Give rasters that cover them in `bias.{technology}`, or set "
                "`bias.uncovered: warn` to leave them uncorrected."
            )
        yield f"{fault} Their {scaled} is not corrected. See bias.csv."
    if cells := flagged(NO_WEATHER):
        yield f"The weather gives no mean {scaled} to correct in {cells}. See bias.csv."
    if cells := flagged(IMPLAUSIBLE):
        low, high = getattr(bias, f"{technology}_plausible")
        yield (
            f"Scaling {scaled} to the {atlas} takes a factor outside {low:g} to {high:g} in "
            f"{cells}. Factors run from {rows['factor'].min():.2f} to {rows['factor'].max():.2f}, "
            "and all are applied. See bias.csv."
        )
    if cells := flagged(CLIPPED):
        yield (
            f"Scaled PV is capped at a capacity factor of 1 in {cells}, so their mean stays below "
            f"that of the {atlas}. See bias.csv."
        )
