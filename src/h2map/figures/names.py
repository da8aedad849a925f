"""Where on a map each country's name has room."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from h2map.figures.page import text_width_in

#: How far from its country a name may stand, and from where on a line leads to it.
_GAPS_IN, _LEADER_FROM_IN = (0.04, 0.08, 0.12, 0.18, 0.26, 0.36), 0.05
#: A neighbour that shows less than a square of this side is not named.
_SMALLEST_IN = 0.07
_PAD_IN = 0.015


@dataclass(frozen=True)
class Country:
    """A name and the land that it stands for. `is_studied` if that is the regions themselves."""

    name: str
    shape: BaseGeometry
    is_studied: bool

    @property
    def weight(self) -> str:
        """The weight of its letters."""
        return "bold" if self.is_studied else "normal"


@dataclass(frozen=True)
class Name:
    """A placed name, with the line that leads to its country if it stands apart."""

    country: Country
    text: str
    box: BaseGeometry
    leader: BaseGeometry | None

    @property
    def rotation(self) -> int:
        """Degrees by which the text is turned. One line in a tall box runs upwards."""
        west, south, east, north = self.box.bounds
        return 90 if "\n" not in self.text and north - south > east - west else 0


def place_names(
    countries: Sequence[Country],
    frame: BaseGeometry,
    regions: BaseGeometry,
    taken: Sequence[BaseGeometry],
    size_pt: float,
    metres_per_in: float,
) -> list[Name]:
    """Names within `frame` that touch neither each other nor `taken`. The study's come first.

    A name stands in its country, or else in the sea beside it. Without room, it is left out.
    """
    land = shapely.STRtree([regions, *(country.shape for country in countries)])
    taken = list(taken)
    names: list[Name] = []
    shapely.prepare(land.geometries)
    for country in sorted(countries, key=lambda c: (not c.is_studied, c.shape.area)):
        if not country.is_studied and country.shape.area < (_SMALLEST_IN * metres_per_in) ** 2:
            continue
        for text, boxes, anchor in _choices(country, land, size_pt, metres_per_in):
            free = shapely.contains(frame, boxes)
            free[shapely.STRtree(taken).query(boxes, "intersects")[0]] = False
            if not country.is_studied:
                free &= ~shapely.intersects(regions, boxes)
            if free.any():
                box = boxes[free.argmax()]
                leader = _leader(box, anchor, metres_per_in) if anchor else None
                if leader and _misleads(leader, country, countries, names):
                    continue
                names.append(Name(country, text, box, leader))
                taken += [box, leader] if leader else [box]
                break
    return names


def _leader(box: BaseGeometry, land: BaseGeometry, metres_per_in: float) -> BaseGeometry | None:
    """A line from a name into a small country, or to a larger one that is some way off."""
    if land.area < box.area / 4:
        return shapely.shortest_line(box, land.representative_point())
    is_far = land.distance(box) > _LEADER_FROM_IN * metres_per_in
    return shapely.shortest_line(box, land) if is_far else None


def _misleads(
    leader: BaseGeometry, own: Country, countries: Sequence[Country], names: Sequence[Name]
) -> bool:
    """Whether a line crosses a name or, if it is only a neighbour's, another country."""
    crossed = [name.box for name in names]
    if not own.is_studied:
        crossed += [country.shape for country in countries if country is not own]
    return bool(shapely.intersects(leader, crossed).any())


def _choices(
    country: Country, land: shapely.STRtree, size_pt: float, metres_per_in: float
) -> Iterator[tuple[str, np.ndarray, BaseGeometry | None]]:
    """Texts with their boxes, the best first, and for boxes at sea the land that they point to."""
    parts = shapely.get_parts(country.shape)
    main = parts[shapely.area(parts).argmax()]
    heart = shapely.maximum_inscribed_circle(main, np.sqrt(main.area) / 20).coords[0]
    west, south, east, north = main.bounds
    x, y = np.meshgrid(np.linspace(west, east, 21), np.linspace(south, north, 21))
    spots = np.vstack([heart, np.column_stack([x.ravel(), y.ravel()])])
    spots = spots[shapely.contains_xy(country.shape, *spots.T)]
    spots = spots[np.argsort(np.hypot(*(spots - heart).T), kind="stable")]
    halves = {
        text: metres_per_in * _half_size_in(text, size_pt, country.weight)
        for text in _spellings(country.name)
    }
    for text, half in halves.items():
        boxes = _boxes(spots, half)
        yield text, boxes[shapely.contains(country.shape, boxes)], None

    angles = np.radians(np.arange(0, 360, 22.5))
    towards = np.column_stack([np.cos(angles), np.sin(angles)])
    on_square = towards / np.abs(towards).max(axis=1, keepdims=True)
    for gap_in in _GAPS_IN:
        for text, half in halves.items():
            boxes = _boxes(heart + on_square * half + towards * gap_in * metres_per_in, half)
            covers = shapely.intersects(land.geometries[:, None], boxes).any(axis=0)
            yield text, boxes[~covers], main

    for text, half in halves.items():  # A large country whose shape is too narrow for its name.
        if main.area > 4 * half.prod():
            yield text, _boxes(spots[:1], half), None

    # A strip along the map's side.
    boxes = _boxes(spots, halves[country.name][::-1] - _PAD_IN * metres_per_in)
    yield country.name, boxes[shapely.contains(country.shape, boxes)], None


def _spellings(name: str) -> list[str]:
    """A name in one line, and if it has several words also in two."""
    spaces = [at for at, letter in enumerate(name) if letter == " "]
    if not spaces:
        return [name]
    middle = min(spaces, key=lambda at: abs(at - len(name) / 2))
    return [name, f"{name[:middle]}\n{name[middle + 1 :]}"]


def _half_size_in(text: str, size_pt: float, weight: str) -> np.ndarray:
    lines = text.split("\n")
    width_in = max(text_width_in(line, size_pt, weight) for line in lines)
    return np.array([width_in, 1.1 * len(lines) * size_pt / 72]) / 2 + _PAD_IN


def _boxes(centres: np.ndarray, half: np.ndarray) -> np.ndarray:
    return np.asarray(shapely.box(*(centres - half).T, *(centres + half).T))
