"""A few weather cells with known capacity factors, and the plots on them."""

import numpy as np
import pandas as pd

from h2map.analyses.cells.cell_plants import region_pieces
from h2map.analyses.potential.plots import find_plots
from h2map.analyses.registry import load_config
from h2map.profiles.cells import CellStore, Part, write_part
from h2map.profiles.series import Origin
from h2map.results.assumptions import Assumptions
from h2map.weather.source import WeatherGrid

GRID = WeatherGrid(100, 10, 0.5, 0.5, 10, 10)
REGIONS = pd.DataFrame(
    {"region": ["a", "b", "c"], "name": ["A", "B", "C"], "country": ["THA", "THA", "VNM"]}
)


def steady_store(folder, pv, wind):
    """Cell n has the capacity factors `pv[n]` and `wind[n]` all day."""
    time = pd.date_range("2019-01-01", periods=24, freq="h")
    part = Part(GRID, np.arange(len(pv)), time, Origin("synthetic", True), "")
    write_part(folder / "part.nc", part, [tuple(np.outer(x, np.ones(24)) for x in (pv, wind))])
    return CellStore([folder / "part.nc"])


def plots_of(store, available, points=None, **keys):
    config = load_config(keys)
    pieces = region_pieces(pd.DataFrame(available), REGIONS)
    return find_plots(pieces, store, Assumptions.read(config), config.potential, points)
