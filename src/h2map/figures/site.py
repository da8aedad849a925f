"""The chart of one site's plant."""

from pathlib import Path
from typing import TYPE_CHECKING

from h2map.config.maps import MapSettings
from h2map.errors import InputError
from h2map.results.site import SizedSite

if TYPE_CHECKING:
    import pypsa


def check_chart_path(path: Path) -> None:
    """Refuse a name that tells no format, before the plant is sized."""
    if path.suffix not in (".png", ".svg", ".pdf"):
        raise InputError(f"The chart {path} must end in .png, .svg or .pdf.")


def save_chart(
    sized: SizedSite, network: "pypsa.Network", settings: MapSettings, path: Path
) -> None:
    """Draw how the plant runs in its week of least sun and wind."""
    from h2map.figures.operation import dispatch_chart

    dispatch_chart(network, sized.results, settings).save(path, settings.dpi)
