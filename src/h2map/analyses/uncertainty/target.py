"""The stages and chapters of the targets `sensitivity` and `uncertainty`."""

from h2map.analyses.uncertainty.settings import UncertaintyConfig
from h2map.report.chapters import Chapter
from h2map.results.assumptions import Assumptions
from h2map.workflow.analysis import Analysis, Output, Target
from h2map.workflow.stages import PLANTS, Stage, table_files
from h2map.workflow.workload import Work

SENSITIVITY = Stage((*PLANTS.sections, "sensitivity"), table_files, {"sensitivity": {"region"}})
UNCERTAINTY = Stage((*PLANTS.sections, "uncertainty"), table_files)
TORNADO = Stage(("maps", "sensitivity"))


def _count_moves(config: UncertaintyConfig, assumptions: Assumptions) -> int:
    return 1 + 2 * len(config.sensitivity.chosen_parameters(assumptions.costs.parts))


MOVES = Work("vary_inputs", SENSITIVITY, cases=_count_moves)
DRAWS = Work(
    "sample_costs", UNCERTAINTY, cases=lambda config, _: config.uncertainty.draws, single_year=True
)

_SENSITIVITY = Chapter(
    "Sensitivity",
    "Each input is moved down and up on its own, and every plant is sized again.",
    {"charts/sensitivity.png": "Change in the cost of the product for each input"},
    other_files=("sensitivity.csv",),
)
_UNCERTAINTY = Chapter(
    "Uncertainty",
    "Costs, rates and the weather year are drawn from ranges, and each draw is optimised.",
    {"maps/uncertainty.png": "Low, median and high cost of the product"},
    other_files=("uncertainty.csv",),
)

ANALYSIS = Analysis(
    targets=(
        Target("sensitivity", (Output("sensitivity", _SENSITIVITY, (SENSITIVITY,)),)),
        Target("uncertainty", (Output("uncertainty", _UNCERTAINTY, (UNCERTAINTY,)),)),
    ),
    rules=("uncertainty.smk",),
    config=UncertaintyConfig,
)
