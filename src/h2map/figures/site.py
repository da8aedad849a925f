"""The chart of one site's plant."""

from pathlib import Path
from typing import TYPE_CHECKING

from h2map.config.maps import MapSettings
from h2map.errors import InputError
from h2map.results.site import SizedSite

if TYPE_CHECKING:
    import pypsa

#: In such a country, the sun's time is nowhere much over 40 minutes from that of its middle.
_WIDEST_COUNTRY_DEG = 20


def check_chart_path(path: Path) -> None:
    """Refuse a name that tells no format, before the plant is sized."""
    if path.suffix not in (".png", ".svg", ".pdf"):
        raise InputError(f"The chart {path} must end in .png, .svg or .pdf.")


def save_chart(
    sized: SizedSite,
    network: "pypsa.Network",
    settings: MapSettings,
    path: Path,
    lon: float | None = None,
) -> None:
    """Draw how the plant runs in its week of least sun and wind.

    Without `lon`, a country that is narrow enough tells the local time.
    """
    from h2map.figures.clock import at_longitude
    from h2map.figures.operation import dispatch_chart
    from h2map.figures.world import countries

    if lon is None and (shape := countries().get(sized.site.country)):
        west, _, east, _ = shape.bounds
        lon = shape.centroid.x if east - west <= _WIDEST_COUNTRY_DEG else None
    dispatch_chart(network, sized.results, at_longitude(settings, lon)).save(path, settings.dpi)
