"""What the figures of the potential must say of the land, the finance and the plots dropped."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from h2map.analyses.potential.lcoe import density_mw_per_km2, describe_method
from h2map.analyses.potential.settings import PotentialSettings
from h2map.config.land import LAND_TECHNOLOGIES
from h2map.results.assumptions import Assumptions


@dataclass(frozen=True)
class CaptionPhrases:
    """Phrases for a line of sources. `plots` and `mw_per_km2` are by technology."""

    #: A sentence if all land counts. Exclusions are named with the weather.
    land: str
    finance: str
    plots: dict[str, str]
    mw_per_km2: dict[str, float]
    warnings: list[str]


def caption_phrases(
    assumptions: Assumptions,
    settings: PotentialSettings,
    land_notes: Mapping[str, Any],
    warnings: Iterable[str] = (),
) -> CaptionPhrases:
    """The phrases of one scenario. `land_notes` are those of the stored available land."""
    densities = {str(name): density_mw_per_km2(assumptions, name) for name in LAND_TECHNOLOGIES}
    return CaptionPhrases(
        "" if "land" in land_notes else "No land is excluded. ",
        f"{describe_method(settings.lcoe, assumptions.wacc.label)}. The LCOE is real",
        {name: _describe_plots(settings, name, densities[name]) for name in LAND_TECHNOLOGIES},
        densities,
        list(warnings),
    )


def _describe_plots(settings: PotentialSettings, technology: str, mw_per_km2: float) -> str:
    own, link = getattr(settings, technology), settings.connection
    project_mw = link.prices(technology)["project_mw"]
    phrases = {
        f"capacity factor of at least {100 * own.min_capacity_factor:g}%": own.min_capacity_factor,
        f"within {link.max_grid_km or 0:g} km of the grid": link.max_grid_km,
        f"variable O&M of {own.variable_om_usd_per_mwh:g} USD/MWh": own.variable_om_usd_per_mwh,
        f"with the cost of a road for each {project_mw:g} MW": link.road_usd_per_km,
        "with the cost of a grid connection": link.line_usd_per_mw_km + link.substations_usd_per_mw,
    }
    return ", ".join([f"Sites: {mw_per_km2:g} MW/km²", *filter(phrases.get, phrases)])
