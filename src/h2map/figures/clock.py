"""The local time in which operation is drawn."""

from h2map.config.maps import MapSettings
from h2map.regions.store import read_regions
from h2map.results.store import Results


def at_longitude(settings: MapSettings, lon: float | None) -> MapSettings:
    """The settings with a `utc_offset`: the user's, or else an hour for each 15° east."""
    if settings.utc_offset is not None or lon is None:
        return settings
    return settings.model_copy(update={"utc_offset": round(((lon + 180) % 360 - 180) / 15)})


def at_charted_region(settings: MapSettings, results: Results, outlines: str) -> MapSettings:
    """The settings with the local time of the region whose operation is drawn."""
    shapes = read_regions(outlines)[0].set_index("region").geometry
    shape = shapes[results.row(settings.region)["region"]]
    return at_longitude(settings, None if shape.is_empty else shape.centroid.x)


def clock_words(utc_offset: float | None) -> str:
    """A sentence that names a chart's clock."""
    if utc_offset is None:
        return "Times are UTC"
    hours, minutes = divmod(round(60 * abs(utc_offset)), 60)
    offset = f"{'−' if utc_offset < 0 else '+'}{hours}" + (f":{minutes:02}" if minutes else "")
    return f"Local time, taken as UTC{offset}"
