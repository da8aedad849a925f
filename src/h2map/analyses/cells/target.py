"""The chapter of the target `cells`, which has no settings of its own."""

from functools import partial

from h2map.report.chapters import Chapter
from h2map.workflow.analysis import Analysis, Output, Target, require_cell_weather
from h2map.workflow.stages import PLANTS
from h2map.workflow.workload import Work

SIZING = Work("size_cells", PLANTS, per="cell")

_CHAPTER = Chapter(
    "Weather cells",
    "A plant for each weather cell shows the good spots that a region's mean hides.",
    {"maps/cells.png": "Cost of the product in each weather cell"},
    other_files=("cells.csv", "cells.tif"),
)

ANALYSIS = Analysis(
    targets=(
        Target("cells", (Output("cells", _CHAPTER),), partial(require_cell_weather, "cells")),
    ),
    rules=("cells.smk",),
)
