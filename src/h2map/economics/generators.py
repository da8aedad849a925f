"""The user's further generators: the profile of each, and the most that a region may build."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from h2map.config.plant import MAX_MW, GeneratorSettings
from h2map.errors import InputError
from h2map.files import locate
from h2map.parts.components import Hourly
from h2map.profiles.series import Site
from h2map.tables.countries import ALL, to_iso3
from h2map.tables.numbers import read_numbers
from h2map.tables.table import has, read_table
from h2map.tables.text import listing, quote, words

_PLACE = ("region", "region id", "id", "gid 1", "country")


@dataclass(frozen=True)
class FurtherGenerator:
    """`profile` is a capacity factor or a column's heading. `caps` are MW by place, as given."""

    name: str
    profile: float | str
    caps: Mapping[str, float]

    def max_mw(self, region: str, country: str) -> float:
        """The cap of the region, else of its country, else of `all`. Elsewhere there is none."""
        by_id = {place.casefold(): cap for place, cap in self.caps.items()}
        if region.casefold() in by_id:
            return by_id[region.casefold()]
        of_country = (cap for place, cap in self.caps.items() if to_iso3(place) == country)
        return next(of_country, by_id.get(ALL, 0.0))

    def output(self, site: Site) -> Hourly:
        """Its capacity factors at a site."""
        if not isinstance(self.profile, str):
            return self.profile
        if site.profile and self.profile in site.profile.further:
            return np.asarray(site.profile.further[self.profile], dtype=float)
        if not self.max_mw(site.region, site.country):
            return 0.0
        raise InputError(
            f"The profile of {site.region} has no column {quote(self.profile)} for the generator "
            f"{self.name}. Add the column, or give that region a max_mw of 0."
        )

    def require(self, regions: Mapping[str, str]) -> None:
        """Stop if a cap names a place that is neither one of these regions nor a country."""
        known = {region.casefold() for region in regions} | {ALL}
        if stray := [p for p in self.caps if p.casefold() not in known and not to_iso3(p)]:
            raise InputError(
                f"generators.{self.name}.max_mw names regions that the study lacks: "
                f"{listing(map(quote, stray))}. Use region ids, such as {listing(regions, 3)}."
            )

    def notes(self, regions: Mapping[str, str]) -> list[str]:
        """A note on the regions that may not build it. `regions` gives each one's country."""
        without = [region for region in regions if not self.max_mw(region, regions[region])]
        if not without:
            return []
        return [f"generators.{self.name}.max_mw allows no capacity in {listing(without, 5)}."]


def read_generators(settings: Mapping[str, GeneratorSettings]) -> tuple[FurtherGenerator, ...]:
    """The generators that the settings describe."""
    generators = []
    for name, given in settings.items():
        if isinstance(given.max_mw, str):
            caps = _read_caps(given.max_mw, name)
        elif isinstance(given.max_mw, dict):
            caps = given.max_mw
        else:
            caps = {ALL: math.inf if given.max_mw is None else given.max_mw}
        profile = name if given.profile is None else given.profile
        generators.append(FurtherGenerator(name, profile, caps))
    return tuple(generators)


def _read_caps(file: str, name: str) -> dict[str, float]:
    """A table by region. One file may serve several generators, with a column for each."""
    own = re.compile(rf"{words(name)}( max)?( mw)?").fullmatch
    plain = re.compile(r"((max|maximum|cap|capacity|potential) )*(in )?mw").fullmatch
    header = has(_PLACE, lambda heading: own(heading) or plain(heading))
    table = read_table(locate(file), header, "region and max_mw")
    column = table.column(own if table.columns(own) else plain)
    places = table.columns(_PLACE[:-1]) or table.columns(_PLACE)
    filled = (row for row, text in enumerate(table.texts(column)) if text)
    table = table.keep(filled)  # other rows are notes, or places that have none
    numbers = read_numbers(table, column)
    caps: dict[str, float] = {}
    for row, (place, cap) in enumerate(zip(table.texts(places[0]), numbers.values, strict=True)):
        if not place:
            raise table.error(row, places[0], "it names no region. Give one in each row.")
        if not 0 <= cap <= MAX_MW or numbers.percent[row]:
            raise table.error(row, column, f"the capacity must be from 0 to {MAX_MW:,.0f} MW.")
        if caps.setdefault(place.casefold(), float(cap)) != cap:
            raise table.error(
                row,
                column,
                f"an earlier row gives {quote(place)} another value. Keep one of the two rows.",
            )
    return caps
