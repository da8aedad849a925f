"""Every map for the whole area and for each country, in every format."""

from functools import partial
from pathlib import Path
from typing import get_args

from h2map.config.maps import MapSettings, MeasureName
from h2map.figures.basemap import Basemap
from h2map.figures.maps import measure_map
from h2map.parallel import spread
from h2map.regions.store import read_regions
from h2map.results.store import Results
from h2map.tables.countries import country_name

#: The folder of the maps of the whole area. Each country's is named by its code.
WHOLE = "all"


def draw_map_set(
    results: Results, outlines: str, settings: MapSettings, folder: str | Path, workers: int
) -> None:
    """Write `<folder>/<all or ISO3>/<measure>.<format>`."""
    places = [WHOLE, *sorted(set(results.table["country"]))]
    work = partial(_draw_place, results, outlines, settings, Path(folder))
    list(spread(work, places, workers, "Drawing"))


def _draw_place(
    results: Results, outlines: str, settings: MapSettings, folder: Path, place: str
) -> None:
    regions, _ = read_regions(outlines)
    if place != WHOLE:
        regions = regions[regions["country"] == place]
    if regions.is_empty.all():
        return
    basemap, title = Basemap(regions), "" if place == WHOLE else country_name(place)
    for name in get_args(MeasureName):
        page = measure_map(results, basemap, name, settings, title)
        for suffix in settings.formats:
            page.save(folder / place / f"{name}.{suffix}", settings.dpi)
