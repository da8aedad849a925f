"""What the map and the charts of the PV and wind projects' finance say of their inputs."""

from collections.abc import Mapping
from dataclasses import dataclass

from h2map.config.maps import MapSettings
from h2map.figures.measures import sources
from h2map.figures.page import Caption
from h2map.results.store import Results


@dataclass(frozen=True)
class Captions:
    """What the figures of finance say of their inputs, and how they show money."""

    results: Results
    notes: Mapping[str, str]
    maps: MapSettings

    def caption(self, title: str, subtitle: str, *more: str, shapes: bool = False) -> Caption:
        """A caption whose subtitle names the tariffs. `more` are keys of notes, or sentences."""
        more = (*more, "Money") if "Money" in self.notes else more
        said = [f"{key}: {self.notes[key]}." if key in self.notes else key for key in more]
        common = sources(self.maps, self.results, shapes=shapes, demand=False)
        return Caption(
            title,
            f"{self.maps.subtitle or subtitle}. Tariffs: {self.notes['Tariffs']}",
            " ".join(filter(None, [*said, self.notes["Land"].strip(), common])),
            self.results.synthetic,
        )
