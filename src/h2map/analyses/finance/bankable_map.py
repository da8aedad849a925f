"""The map of bankable plots."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from h2map.analyses.cells.cell_map import cell_map_page
from h2map.analyses.finance.captions import Captions
from h2map.figures.basemap import Basemap
from h2map.figures.key import Key
from h2map.figures.page import MARGIN_IN, Page
from h2map.figures.scale import Scale
from h2map.figures.words import TECHNOLOGY_NAMES, TECHNOLOGY_TITLES
from h2map.weather.source import WeatherGrid

_CLASSES = {"Neither": "#c5cbd3", "Economic, not bankable": "#f0b64d", "Bankable": "#0072b2"}


def bankable_map(
    captions: Captions, plots: pd.DataFrame, weather_grid: WeatherGrid, basemap: Basemap
) -> Page:
    """The verdict on each technology's largest plot in each cell."""
    largest = plots.sort_values("area_km2", ascending=False, kind="stable")
    largest = largest.drop_duplicates(["technology", "cell"]).set_index("cell")
    verdict = np.maximum(2 * largest["bankable"].astype(float), largest["economic"].astype(float))
    panels = {
        TECHNOLOGY_TITLES[str(name)]: own for name, own in verdict.groupby(largest["technology"])
    }
    title = "Bankable sites"
    if len(panels) == 1:
        title += f" of {TECHNOLOGY_NAMES[plots['technology'].iloc[0]]}"
    caption = captions.caption(
        title,
        "Economic: the NPV at the WACC is not negative. Bankable: every threshold is met at P90",
        "A cell on a border shows its largest site.",
        "Draws",
        "Ranges",
        "P90 output",
        shapes=True,
    )
    scale = Scale((-0.5, 0.5, 1.5, 2.5), tuple(_CLASSES.values()))
    key = Key(scale, "", "No site, or no data" if verdict.isna().any() else "No site")
    page = cell_map_page(panels, weather_grid, basemap, key, caption, captions.maps)
    _name_classes(page, page.figure.axes[len(panels)])
    return page


def _name_classes(page: Page, bar: Axes) -> None:
    """Put a legend of the classes in the place of the colour bar."""
    box = bar.get_position()
    bar.remove()
    page.figure.legend(
        [Patch(facecolor=colour) for colour in reversed(_CLASSES.values())],
        reversed(_CLASSES),
        ncols=len(_CLASSES),
        loc="center left",
        bbox_to_anchor=(MARGIN_IN / page.width_in, box.y0 + box.height / 2),
        fontsize=6.8,
        borderaxespad=0,
        borderpad=0,
        handlelength=1.3,
        handletextpad=0.5,
        columnspacing=1.0,
    )
