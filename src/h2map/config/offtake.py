"""Settings."""

from h2map.config.base import Section


class OfftakeSettings(Section):
    """Settings."""
