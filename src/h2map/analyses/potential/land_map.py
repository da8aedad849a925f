"""The map of available land."""

import pandas as pd

from h2map.analyses.cells.cell_map import cell_map_page
from h2map.analyses.potential.land_table import cell_shares
from h2map.config.maps import MapSettings
from h2map.figures.basemap import Basemap
from h2map.figures.key import Key
from h2map.figures.page import Caption, Page
from h2map.figures.scale import make_scale
from h2map.figures.words import TECHNOLOGY_TITLES
from h2map.results.store import Results
from h2map.weather.source import WeatherGrid

_BREAKS_PERCENT = [0.0, 1, 5, 10, 20, 40, 60, 80, 100]


def land_map(
    results: Results, pieces: pd.DataFrame, notes: dict, basemap: Basemap, settings: MapSettings
) -> Page:
    """The share of each cell's land that is open, from a stored table and its notes."""
    percent = 100 * cell_shares(pieces)
    sources = [f"Land: {notes.get('land', 'no exclusions')}", f"Boundaries: {results.boundaries}"]
    if settings.credit:
        sources.append(settings.credit.removesuffix("."))
    caption = Caption(
        "Available land",
        "The share of each weather cell's land that the exclusions leave"
        if "land" in notes
        else "No land is excluded",
        ". ".join([*sources, "Made with h2map."]),
        results.synthetic,
    )
    key = Key(make_scale(percent, "YlGn", _BREAKS_PERCENT), "% of the land", "No weather cell")
    panels = {title: percent[technology] for technology, title in TECHNOLOGY_TITLES.items()}
    return cell_map_page(panels, WeatherGrid(**notes["grid"]), basemap, key, caption, settings)
