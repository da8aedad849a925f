"""Settings."""

from pathlib import Path

from h2map.config.base import Section


class PotentialSettings(Section):
    """Settings."""

    @property
    def is_active(self) -> bool:
        return False

    @property
    def files(self) -> list[Path]:
        return []
