"""Settings."""

from pathlib import Path

from h2map.config.base import Section
from h2map.config.offtake import OfftakeSettings


class FinanceSettings(Section):
    """Settings."""

    hydrogen: OfftakeSettings = OfftakeSettings()

    @property
    def files(self) -> list[Path]:
        return []
