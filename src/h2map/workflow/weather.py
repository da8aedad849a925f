"""Which weather a config means, and how its hours are shared out among jobs."""

import math
from typing import TYPE_CHECKING

from h2map.config.schema import Config
from h2map.workflow.stages import weather_files

if TYPE_CHECKING:
    from h2map.weather.source import Weather

Bounds = tuple[float, float, float, float]

#: One job converts about this much of the user's files. Less is not worth a job's start.
_BYTES_PER_PART = 300 * 2**20
_MOST_PARTS = 48


def count_parts(config: Config) -> int:
    """Into how many jobs the conversion is split."""
    if config.weather.source == "synthetic":
        return 2 * len(config.weather.named_years)
    size = sum(path.stat().st_size for path in weather_files(config))
    return min(math.ceil(size / _BYTES_PER_PART), _MOST_PARTS) or 1


def open_weather(config: Config, bounds: Bounds) -> "Weather":
    """All the weather of a config, for regions within `bounds`."""
    from h2map.weather.files import open_files
    from h2map.weather.source import Grid
    from h2map.weather.synthetic import SyntheticWeather

    settings = config.weather
    if settings.source == "synthetic":
        grid = Grid.covering(bounds, settings.resolution_deg)
        return SyntheticWeather(grid, settings.named_years, settings.seed)
    return open_files(weather_files(config), settings.years)


def open_part(config: Config, bounds: Bounds, part: int, parts: int) -> tuple["Weather", slice]:
    """The weather and the hours of it that job number `part`, from 1, converts."""
    weather = open_weather(config, bounds)
    hours = len(weather.time)
    return weather, slice(hours * (part - 1) // parts, hours * part // parts)
