"""Which weather a config means, and how its hours are shared out among jobs.

Each source is imported only where it is used, since the Snakefile imports this module.
"""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from h2map.config.schema import Config
from h2map.parallel import Batch
from h2map.weather.hours import hours_of
from h2map.weather.source import MAX_CELL_HOURS, Weather, WeatherGrid, check_amount
from h2map.workflow.stages import weather_files

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

DOWNLOADED_SOURCES = ("cds", "open")

#: One job converts about this much of the user's files. Less is not worth a job's start.
_BYTES_PER_PART = 300 * 2**20
_MOST_PARTS = 48
_PARTS_PER_YEAR = {"cds": 4, "open": 4, "synthetic": 2}


def require_access(config: Config) -> None:
    """Stop if the weather is still to be downloaded and there is no key or library for that."""
    settings = config.weather
    if settings.source == "cds":
        from h2map.weather.cds.account import require_key
        from h2map.weather.cds.cache import may_hold

        if not may_hold(config.downloads, settings.resolution_deg, settings.named_years):
            require_key()
    else:
        from h2map.weather.open_store.libraries import require_libraries

        require_libraries(config.downloads)


def download_weather(config: Config, regions: "GeoDataFrame") -> None:
    """Bring what `regions` need into the cache."""
    years = config.weather.named_years
    if config.weather.source == "cds":
        from h2map.weather.cds import fetch as cds

        grid = weather_grid(config, regions.total_bounds)
        _refuse_too_much(regions, grid, years)
        cds.download(config.downloads, grid, years)
    else:
        from h2map.weather.open_store import fetch as open_store
        from h2map.weather.open_store.layout import native_grid

        _refuse_too_much(regions, native_grid(regions.total_bounds), years)
        open_store.download(config.downloads, regions, years)


def count_parts(config: Config) -> int:
    """Into how many jobs the conversion is split."""
    if config.weather.source in _PARTS_PER_YEAR:
        return _PARTS_PER_YEAR[config.weather.source] * len(config.weather.named_years)
    size = sum(path.stat().st_size for path in weather_files(config))
    return min(math.ceil(size / _BYTES_PER_PART), _MOST_PARTS) or 1


def weather_grid(config: Config, bounds: Sequence[float]) -> WeatherGrid:
    """The grid of the weather for regions within `bounds`. Profiles get a nominal one."""
    if config.profiles or config.weather.source in ("cds", "synthetic"):
        return WeatherGrid.covering(bounds, config.weather.resolution_deg)
    return open_part(config, bounds, 1, 1)[0].grid


def open_part(
    config: Config, bounds: Sequence[float], part: int, parts: int
) -> tuple[Weather, slice]:
    """The weather, and the hours of it, that job number `part` of `parts` converts."""
    settings, years = config.weather, config.weather.named_years
    weather: Weather
    if settings.source == "cds":
        from h2map.weather.cds import cache as cds
        from h2map.weather.cds.extracts import months_of

        months = list(months_of(years))
        grid = weather_grid(config, bounds)
        return cds.open_cached(
            config.downloads, grid, months[Batch(part, parts).of(len(months))]
        ), slice(None)
    if settings.source == "open":
        from h2map.weather.open_store import cache as open_store

        weather = open_store.open_cached(config.downloads, bounds, years)
    elif settings.source == "synthetic":
        from h2map.weather.synthetic import SyntheticWeather

        weather = SyntheticWeather(weather_grid(config, bounds), years, settings.seed)
    else:
        from h2map.weather.files import open_files

        weather = open_files(weather_files(config), settings.years)
    return weather, Batch(part, parts).of(len(weather.time))


def _refuse_too_much(regions: "GeoDataFrame", grid: WeatherGrid, years: Sequence[int]) -> None:
    """Stop before a download that the conversion would refuse."""
    from h2map.profiles.overlap import overlaps

    cells, hours = grid.size, len(hours_of(years))
    if cells * hours > MAX_CELL_HOURS:  # else it is not worth finding the cells that have land
        cells = overlaps(regions, grid)["cell"].nunique()
    check_amount(cells, hours)
