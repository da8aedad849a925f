"""Discount rates by country, region and technology."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING

from h2map.config.economics import WaccSettings
from h2map.economics.wacc_rows import Rate, read_rates
from h2map.errors import InputError
from h2map.files import locate
from h2map.parts.catalogue import PARTS
from h2map.parts.part import Part
from h2map.tables.countries import ALL, country_name
from h2map.tables.text import listing, nearest, quote, words

if TYPE_CHECKING:
    import pandas as pd

#: The parts that every plant has, and that a table must cover.
FINANCED = tuple(part for part in PARTS if part.size and not part.wacc_of)
#: Published tables have no rates for these, which are financed with the electrolyser.
FOLLOWS = {"compressor": "electrolyser", "storage": "electrolyser"}
#: How many unknown names are compared with each country's, which is slow.
MAX_STRANGERS = 200


@dataclass(frozen=True)
class WaccTable:
    """Discount rates as fractions, with a label for a map and notes on how they were read."""

    source: str
    label: str
    notes: tuple[str, ...]
    entries: Mapping[tuple[str, str, str], Rate]
    follows: Mapping[str, str] = field(default_factory=dict)
    fallback: float | None = None
    strangers: Mapping[str, int] = field(default_factory=dict)
    #: Each further part, and the part whose rate it takes unless the table names it.
    lenders: Mapping[str, str] = field(default_factory=dict)

    def rates(self, country: str, region: str | None = None) -> dict[str, float]:
        """The rate of each technology in a country (ISO3), or in one of its regions (id)."""
        rates = {}
        for technology in (*(part.name for part in FINANCED), *self.lenders):
            rate = self._find(country, region, technology)
            rate = self.fallback if rate is None else rate
            if rate is None:
                raise self._error({(country, region): self.gaps(country, region)}, [])
            rates[technology] = rate
        return rates

    def gaps(self, country: str, region: str | None = None) -> list[str]:
        """The technologies for which the table has no rate, and which so take the fallback."""
        return [part.name for part in FINANCED if self._find(country, region, part.name) is None]

    def require(self, countries: Iterable[str], regions: Mapping[str, str] | None = None) -> None:
        """Raise one error that names every place without a rate, and every stray region row.

        `regions` maps region ids to countries. Without it, a country that may be covered
        region by region passes.
        """
        countries = list(dict.fromkeys(countries))
        by_region = {rate.country for rate in self.entries.values() if rate.region}
        places: list[tuple[str, str | None]] = []
        for country in countries:
            if by_region.isdisjoint((country, "")):
                places.append((country, None))
            else:
                places += [(country, id_) for id_, of in (regions or {}).items() if of == country]
        gaps = {place: lacking for place in places if (lacking := self.gaps(*place))}
        stray = [] if regions is None else self._stray_rows(countries, regions, bool(gaps))
        problems = self._misspellings(countries) + stray
        if self.fallback is not None:
            gaps = {}
        if gaps or problems:
            raise self._error(gaps, problems)

    def to_frame(self) -> "pd.DataFrame":
        """The rates as read. A single rate for everything has the country `all`."""
        import pandas as pd

        columns = ["country", "region", "technology", "wacc"]
        if not any(rate.region for rate in self.entries.values()):
            columns.remove("region")
        rates = sorted(self.entries.values(), key=lambda rate: rate.row)
        return pd.DataFrame({name: [getattr(rate, name) for rate in rates] for name in columns})

    def _find(self, country: str, region: str | None, technology: str) -> float | None:
        """The region's rate before the country's; in each, the technology's before `all`."""
        places = [(country, ""), (ALL, "")]
        if region:
            places = [(country, region.casefold()), ("", region.casefold()), *places]
        seen = set()
        while technology and technology not in seen:
            seen.add(technology)
            is_named = any((*place, technology) in self.entries for place in places)
            if technology in self.lenders and not is_named:
                technology = self.lenders[technology]
                continue
            for place in places:
                for name in (technology, ALL):
                    if rate := self.entries.get((*place, name)):
                        return rate.wacc
            technology = self.follows.get(technology, "")
        return None

    def _stray_rows(
        self, countries: list[str], regions: Mapping[str, str], any_gaps: bool
    ) -> list[str]:
        """Region rows that match no region. One with no country may belong to another study."""
        known = {(of, id_.casefold()) for id_, country in regions.items() for of in (country, "")}
        stray: dict[str, str] = {}
        for (country, region, _), rate in self.entries.items():
            unnamed = not country and (any_gaps or any(key[0] for key in self.entries))
            if region and (country, region) not in known and (country in countries or unnamed):
                stray.setdefault(region, f"{quote(rate.region)} (row {rate.row})")
        if not stray:
            return []
        return [
            f"{self.source} names regions that the study lacks: {listing(stray.values())}. "
            f"Use region ids, such as {listing(list(regions)[:3])}."
        ]

    def _misspellings(self, countries: list[str]) -> list[str]:
        """Rows that seem meant for these countries. A more general rate must not hide them."""
        return [
            f"{self.source}, row {row}: {quote(text)} is not a country. "
            f"Write {country} if that is meant, or remove the row."
            for text, row in islice(self.strangers.items(), MAX_STRANGERS)
            for country in countries
            if words(name := country_name(country)) in words(text) or nearest(text, [name])
        ]

    def _error(
        self, gaps: Mapping[tuple[str, str | None], list[str]], others: list[str]
    ) -> InputError:
        groups: dict[str, list[str]] = {}
        for (country, region), lacking in gaps.items():
            what = "rate" if len(lacking) == len(FINANCED) else f"rate of {listing(lacking)}"
            name = f"{country_name(country)} ({country})"
            groups.setdefault(what, []).append(f"{region} in {name}" if region else name)
        lines = [f"{self.source} has no {k} for {listing(v, 300)}." for k, v in groups.items()]
        if gaps:
            if unread := [f"{quote(text)} (row {i})" for text, i in self.strangers.items() if text]:
                lines.append(f"These were not understood as countries: {listing(unread, 5)}.")
            advice = "Add the rows, or set wacc.fallback to a rate for all gaps."
            if set(groups) != {"rate"}:
                advice += (
                    " Or let one technology take another's rate with wacc.same_as, as in "
                    "{battery: pv, electrolyser: pv}."
                )
            lines.append(advice)
        return InputError("\n".join([*lines, *others]))


def read_wacc(settings: WaccSettings, parts: Sequence[Part] = FINANCED) -> WaccTable:
    """The rates of these parts that the settings name: one for everything, or a table's."""
    parts = [part for part in parts if part.size]
    lenders = {part.name: part.wacc_of for part in parts if part.wacc_of}
    if not isinstance(settings.source, str):
        label = f"WACC {100 * settings.source:g}%"
        entries = {(ALL, "", ALL): Rate(ALL, "", ALL, settings.source, 0)}
        note = f"{label} for all countries and technologies."
        return WaccTable(label, label, (note,), entries, lenders=lenders)

    path = locate(settings.source)
    reading = read_rates(path, settings, parts)
    names = {part.name for part in parts}
    same_as = {part: other for part, other in settings.same_as.items() if {part, other} <= names}
    lenders = {part: same_as.pop(part, lender) for part, lender in lenders.items()}
    follows = FOLLOWS | same_as
    notes = list(reading.notes)
    if any(rate.technology != ALL for rate in reading.rates.values()):
        pairs = listing(f"{part} takes that of {other}" for part, other in follows.items())
        notes.append(f"Where a technology has no rate, and there is none for `all`, {pairs}.")
        if lenders:
            pairs = listing(f"{part} takes that of {other}" for part, other in lenders.items())
            notes.append(f"Where a technology has no rate of its own, {pairs}.")
    label = f"WACC: {path.name}" + (f", {reading.year}" if reading.year else "")
    if reading.premiums:
        label += " (equity risk premiums)"
    if settings.fallback is not None:
        notes.append(f"The fallback of {100 * settings.fallback:g}% fills every gap in the table.")
        label += f", else {100 * settings.fallback:g}%"
    named = tuple(f"{path.name}: {note}" for note in notes)
    return WaccTable(
        str(path),
        label,
        named,
        reading.rates,
        follows,
        settings.fallback,
        reading.strangers,
        lenders,
    )
