"""Each feature's id, name and country, from whatever its columns are called."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from h2map.config.regions import RegionSettings
from h2map.errors import InputError
from h2map.tables.countries import to_iso3

MAX_REGIONS = 20_000
#: What GADM writes where it has no id or no name.
GADM_BLANKS = ["NA", "?", "n.a."]

#: Ours first, then those of GADM (finest level first), geoBoundaries and Natural Earth.
_COLUMNS = {
    "id": ("id", "region_id", "gid_2", "gid_1", "gid_0", "shapeid", "adm1_code", "region", "code"),
    "name": ("name", "region_name", "name_2", "name_1", "shapename", "province", "region"),
    "country": ("gid_0", "shapegroup", "adm0_a3", "country", "iso3", "iso_a3", "country_code"),
}


def identify(
    features: pd.DataFrame, path: Path, settings: RegionSettings, countries: Sequence[str] | None
) -> tuple[pd.DataFrame, list[str]]:
    """`region`, `name` and `country` of the features in `countries`, and warnings.

    Features that agree in all three are parts of one region. Otherwise no two share an id.
    """
    ids = _column(features, path, "id", settings.id_column)
    names = _column(features, path, "name", settings.name_column)
    if is_gadm(features):
        ids, names = (
            text if text is None else text.replace(GADM_BLANKS, "") for text in (ids, names)
        )
    ids, names = (names if ids is None else ids), (ids if names is None else names)
    if ids is None or names is None:
        raise InputError(
            f"{path} has no column `id` or `name`, only: {_listed(features)}. "
            "Set `regions.id_column` to the one that identifies a region."
        )
    table = pd.DataFrame(
        {
            "region": ids.mask(ids == "", names),
            "name": names.mask(names == "", ids),
            "country": _countries(features, path, settings, countries),
        }
    )
    if countries:
        if absent := sorted(set(countries) - set(table["country"])):
            raise InputError(
                f"{path} has no region of {', '.join(absent)}. Change `countries`, or the source."
            )
        table = table[table["country"].isin(countries)]
    if is_gadm(features):
        unnamed = table["country"] + ".unnamed"
        table = table.mask(table == "", unnamed, axis=0)
    if (blank := table.index[table["region"] == ""]).size:
        raise InputError(f"{path}, feature {blank[0] + 1}: it has no id and no name. Give it one.")
    return unique_ids(table, path)


def is_gadm(features: pd.DataFrame) -> bool:
    """Whether the columns are those of GADM."""
    return any(re.fullmatch(r"gid_\d", str(column).strip().lower()) for column in features)


def column_text(features: pd.DataFrame, path: Path, column: str) -> pd.Series:
    """A column that a downloaded file must have, as text."""
    if column not in features or features.empty:
        raise InputError(f"{path} has no `{column}`. Delete the file to have it downloaded again.")
    return features[column].astype(object).map(_text)


def _listed(features: pd.DataFrame) -> str:
    return ", ".join(str(column) for column in features if column != "geometry") or "none"


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if value is None or pd.isna(value) is True:
        return ""
    return unicodedata.normalize("NFC", " ".join(str(value).split()))


def _column(features: pd.DataFrame, path: Path, role: str, chosen: str | None) -> pd.Series | None:
    present = {str(column).strip().lower(): column for column in features}
    for name in (chosen.strip().lower(),) if chosen else _COLUMNS[role]:
        if name in present:
            return features[present[name]].astype(object).map(_text)
    if chosen:
        raise InputError(
            f"{path} has no column `{chosen}`. Set `regions.{role}_column` to one of: "
            f"{_listed(features)}."
        )
    return None


def _countries(
    features: pd.DataFrame, path: Path, settings: RegionSettings, countries: Sequence[str] | None
) -> pd.Series:
    written = _column(features, path, "country", settings.country_column)
    if written is None:
        if countries and len(countries) == 1:
            return pd.Series(countries[0], index=features.index)
        raise InputError(
            f"{path} has no column `country`, only: {_listed(features)}. Set "
            "`regions.country_column`, or `countries` to the one country that it covers."
        )
    codes = written.map({text: to_iso3(text) for text in written.unique()})
    if is_gadm(features) and "COUNTRY" in features and not settings.country_column:
        # GADM has codes of its own, such as Z01 for disputed land.
        codes = codes.where(codes.notna(), column_text(features, path, "COUNTRY").map(to_iso3))
    if (unknown := codes.index[codes.isna()]).size:
        raise InputError(
            f"{path}, feature {unknown[0] + 1}: {written[unknown[0]]!r} is no country that we "
            "know. Write its ISO3 code, such as THA."
        )
    return codes


def unique_ids(table: pd.DataFrame, path: Path | str) -> tuple[pd.DataFrame, list[str]]:
    """`region, name, country` with an id of its own for each distinct row, and warnings."""
    warnings = []
    if parts := sorted(set(table["region"][table.duplicated()])):
        warnings.append(f"{path}: several features were joined into each of {', '.join(parts)}.")
    distinct = list(table.drop_duplicates().itertuples(index=False, name=None))
    uses = Counter(region for region, _, _ in distinct)
    taken, renamed = set(uses), {}
    for key in distinct:
        if uses[key[0]] > 1:
            number = 1
            while f"{key[0]}-{number}" in taken:
                number += 1
            renamed[key] = f"{key[0]}-{number}"
            taken.add(renamed[key])
    if renamed:
        changes = ", ".join(f"{new} ({key[1]})" for key, new in renamed.items())
        warnings.append(f"{path}: regions that shared an id are now {changes}.")
    ids = [renamed.get(key, key[0]) for key in table.itertuples(index=False, name=None)]
    return table.assign(region=ids), warnings
