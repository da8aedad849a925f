"""The stages, checks and chapter of the target `potential`."""

from collections.abc import Collection
from functools import partial

from h2map.analyses.potential.hydrogen import PLANTS_PER_PIECE
from h2map.analyses.potential.settings import PotentialConfig, PotentialSettings
from h2map.analyses.potential.terms import read_terms
from h2map.config.plant import GridSettings
from h2map.config.schema import Config
from h2map.report.chapters import Chapter
from h2map.results.assumptions import Assumptions
from h2map.workflow.analysis import Analysis, Output, Target, require_cell_weather
from h2map.workflow.stages import CELLS, LAND, PLANTS, WEATHER_GRID, Stage, table_files
from h2map.workflow.study import Study, Wildcards
from h2map.workflow.workload import Work

#: Pieces always fill their land, so `land.limit` does not change them.
PIECES = Stage(PLANTS.sections, table_files, LAND.ignores, after=(CELLS, LAND))
DISTANCES = Stage(
    ("potential",),
    lambda config: config.potential.distances.files,
    {"potential": set(PotentialSettings.model_fields) - {"distances"}},
    after=(WEATHER_GRID,),
)
POTENTIAL = Stage(
    (*PLANTS.sections, "financing", "potential"),
    lambda config: [*table_files(config), *config.potential.files],
)

_CHAPTER = Chapter(
    "Potential and supply curves",
    "How much the available land can give, and at what cost. PV may stand between wind "
    "turbines, so the same land can count for both. The product is made from this PV and wind, "
    "so it does not come on top of their electricity.",
    {
        "potential/land.png": "Available land",
        "potential/hydrogen_supply.png": "Supply curves of the product",
        "potential/supply_pv.png": "Supply curves of solar PV",
        "potential/supply_wind.png": "Supply curves of onshore wind",
        "potential/lcoe_pv.png": "Cost of electricity from solar PV",
        "potential/lcoe_wind.png": "Cost of electricity from onshore wind",
    },
    {
        "potential/summary.csv": "Potential and cost of electricity by country",
        "potential/land.csv": "The land that each layer removes",
    },
    ("potential/sites.csv", "potential/bands.csv", "potential/hydrogen_supply.csv"),
)


def distances(study: Study, wildcards: Wildcards) -> list[str]:
    """A scenario's distances, if it has layers. The first with the same ones measures them."""
    config, key = study.config(wildcards), DISTANCES.key
    if not config.potential.distances.is_active:
        return []
    first = next(name for name, other in study.scenarios.items() if key(other) == key(config))
    return [study.stored("distances", first)]


def piece_plants(study: Study, wildcards: Wildcards) -> str:
    """The stored steps of supply of each piece."""
    return study.shared("pieces", PIECES, wildcards, "steps.parquet")


def land_assumptions(config: Config) -> Assumptions:
    """Those of a plant that fills land. A grid link or a capped source cannot be repeated."""
    return Assumptions.read(config.model_copy(update={"generators": {}, "grid": GridSettings()}))


SIZING = Work(
    "size_pieces",
    PIECES,
    "piece",
    lambda config, assumptions: PLANTS_PER_PIECE,
    assumptions=land_assumptions,
    shared_folder="pieces",
)


def _check_terms(config: PotentialConfig, countries: Collection[str]) -> None:
    if config.potential.lcoe.chosen_method == "nrel":
        read_terms(config.potential.lcoe, countries)


ANALYSIS = Analysis(
    targets=(
        Target(
            "potential",
            (Output("potential", _CHAPTER, (POTENTIAL,)),),
            partial(require_cell_weather, "potential"),
        ),
    ),
    rules=("potential.smk",),
    config=PotentialConfig,
    files=lambda config: config.potential.files,
    shared=(PIECES,),
    check=_check_terms,
)
