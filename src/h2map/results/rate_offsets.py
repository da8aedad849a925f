"""How far each technology's rate lies from the main rate of its country or region."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from statistics import mode

from h2map.economics.wacc import WaccTable
from h2map.errors import InputError
from h2map.tables.countries import ALL

#: By "country/region", and then by part, as fractions.
Offsets = Mapping[str, Mapping[str, float]]


def main_rate(rates: Iterable[float]) -> float:
    """The commonest of the rates."""
    return mode(rates)


def rate_offsets(table: WaccTable, countries: Collection[str] = ()) -> Offsets:
    """The offsets of a table's places, in `countries` if any. None if no technology differs."""
    offsets = {}
    for country, region in sorted({key[:2] for key in table.entries}):
        if countries and country not in (*countries, ALL, ""):
            continue
        with suppress(InputError):  # a place with gaps belongs to another study
            rates = table.rates(country, region)
            main = main_rate(rates.values())
            offsets[f"{country}/{region}"] = {k: round(v - main, 8) for k, v in rates.items()}
    return offsets if any(any(own.values()) for own in offsets.values()) else {}


def offsets_of(offsets: Offsets, country: str, region: str) -> Mapping[str, float]:
    """The offsets that hold in a region."""
    places = (f"{country}/{region.casefold()}", f"/{region.casefold()}", f"{country}/", f"{ALL}/")
    return next((offsets[place] for place in places if place in offsets), {})
