"""Country names and codes. Only a whole name counts, never one found inside other text."""

import csv
import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from h2map.errors import InputError
from h2map.tables.text import quote, words

#: Stands for every country, region or technology that has no row of its own.
ALL = "all"

#: Spellings of the World Bank, the UN, ISO and everyday use that the name lists do not give.
_ALSO = {
    "ARE": "UAE",
    "BES": "Bonaire, Sint Eustatius and Saba",
    "BLM": "Saint Barthélemy",
    "BRN": "Brunei",
    "CIV": "Ivory Coast",
    "COD": "DRC; Congo, Dem. Rep.; Congo-Kinshasa; Zaire",
    "COG": "Congo; Congo-Brazzaville",
    "CPV": "Cape Verde",
    "FSM": "Micronesia",
    "GBR": "UK; Great Britain",
    "HKG": "Hong Kong SAR, China; China, Hong Kong SAR",
    "KHM": "Kampuchea; Kamboja; Cambodge; Kambodscha; Camboya",
    "KOR": "Korea",
    "LAO": "Lao; Lao PDR; Laos PDR",
    "MAC": "Macao; Macao SAR, China; China, Macao SAR",
    "MKD": "Macedonia",
    "MMR": "Burma",
    "NLD": "Holland",
    "PHL": "Filipina; Filipinas; Pilipinas; Philippinen",
    "PRK": "DPRK; Korea, DPR",
    "PSE": "West Bank and Gaza",
    "RUS": "Russia Federation",
    "SGP": "Singapura; Singapur; Singapour",
    "SWZ": "Swaziland",
    "SXM": "St. Maarten",
    "TLS": "East Timor",
    "TUR": "Turkey",
    "TWN": "Chinese Taipei; Taiwan, Province of China",
    "USA": "US; USA",
    "VAT": "Holy See",
    "VEN": "Venezuela, RB",
    "VIR": "US Virgin Islands",
    "VNM": "Viet Nam",
}
_SHORT_FORMS = {"st": "saint", "rep": "republic", "dem": "democratic", "is": "islands"}
_FILLERS = {"the", "of", "and"}
_STATE_FORMS = {"republic", "kingdom", "state", "states", "principality", "islamic", "arab"}
_FOOTNOTE_MARK = re.compile(r"(?:[\s*†‡¹²³⁰⁴-⁹]|[(\[](?:\d\d?|[a-z])[)\]])+$")


def _key(name: str) -> frozenset[str]:
    """A name's words in any order, so that "Korea, Rep." is the Republic of Korea."""
    plain = words(re.sub(r"['’]|(?<=\b\w)\.", "", name))
    return frozenset(_SHORT_FORMS.get(word, word) for word in plain.split()) - _FILLERS


@cache
def _countries() -> list[dict[str, str]]:
    """country_converter's list, read directly because importing that package loads pandas."""
    spec = find_spec("country_converter")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("country_converter is not installed")
    with Path(spec.origin).with_name("country_data.tsv").open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file, delimiter="\t") if not row["obsolete"]]


@cache
def iso3_by_words() -> dict[frozenset[str], str]:
    index = {}
    for row in _countries():
        iso3 = row["ISO3"]
        also = _ALSO.get(iso3, "").split(";")
        for name in (row["name_short"], row["name_official"], *also):
            if key := _key(name):
                index[key] = iso3
    return index


@cache
def iso3_by_code() -> dict[str, str]:
    return {
        code: row["ISO3"]
        for row in _countries()
        for code in (row["ISO3"], *re.findall("[A-Z]{2}", row["ISO2"]))
    }


@lru_cache(maxsize=4096)
def to_iso3(text: str) -> str | None:
    """The ISO3 code for a country's name, ISO2 or ISO3 code, or None if `text` is not one."""
    if len(text) > 100:
        return None
    text = _FOOTNOTE_MARK.sub("", text.strip())
    if code := iso3_by_code().get(unicodedata.normalize("NFKC", text).upper().removesuffix(".")):
        return code
    key = _key(text)
    if found := iso3_by_words().get(key) or iso3_by_words().get(key - _STATE_FORMS):
        return found
    if two := re.fullmatch(r"([^(/]+)[(/]([^()/]+)\)?", text):  # as in Myanmar (Burma)
        first, second = to_iso3(two[1]), to_iso3(two[2])
        return first if first == second else None
    return None


def code_or_all(text: str) -> str | None:
    """Like `to_iso3`, but `ALL` may take the place of a country."""
    return ALL if words(text) == ALL else to_iso3(text)


def by_country(
    given: Mapping[str, float], setting: str, code_of: Callable[[str], str | None] = code_or_all
) -> dict[str, float]:
    """A setting's values, with a code in the place of each country's name."""
    values: dict[str, float] = {}
    for name, value in given.items():
        code = code_of(name)
        if code is None or code in values:
            problem = "is given twice" if code else "is not a country"
            raise InputError(f"{setting}: {quote(name)} {problem}. Use ISO3 codes.")
        values[code] = value
    return values


def country_name(iso3: str) -> str:
    """A country's short English name, or the code itself if it is not known."""
    return next((row["name_short"] for row in _countries() if row["ISO3"] == iso3), iso3)
