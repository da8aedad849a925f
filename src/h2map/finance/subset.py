"""Some of a project's draws."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from h2map.finance.cashflow import Project


def subset(project: Project, draws: int | NDArray[np.intp]) -> Project:
    """The project with only these draws. For one draw, each input becomes a plain number."""
    chosen: dict[str, Any] = {
        name: value[draws if len(value) > 1 else 0]
        for name, value in vars(project).items()
        if np.ndim(value) == (2 if name == "replacements" else 1)
    }
    return replace(project, **chosen)
