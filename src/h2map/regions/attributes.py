"""Each feature's id, name and country, from whatever its columns are called."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from h2map.config.regions import RegionSettings
from h2map.errors import InputError
from h2map.regions.columns import (
    GADM_BLANKS,
    as_text,
    candidates,
    country_prefixes,
    is_gadm,
    levels,
)
from h2map.tables.countries import country_name, to_iso3
from h2map.tables.text import listing, quote

MAX_REGIONS = 20_000


def identify(
    features: pd.DataFrame, path: Path, settings: RegionSettings, countries: Sequence[str] | None
) -> tuple[pd.DataFrame, list[str]]:
    """`region`, `name` and `country` of the features in `countries`, and warnings.

    Features that agree in all three are parts of one region. Otherwise no two share an id.
    """
    features, warnings = _of_level(features, path, settings.level)
    ids, names = _ids_and_names(features, path, settings)
    written = _country_columns(features, path, settings, countries)
    if ids is None or names is None or not written:
        raise _lacking(features, path, ids is not None, bool(written))
    codes, left_out = _countries(written, path, countries)
    if is_gadm(features) and not settings.name_column and ids.equals(written[0]):
        names = names.mask(names == ids, codes.map(country_name, na_action="ignore"))
    table = pd.DataFrame(
        {
            "region": ids.mask(ids == "", names),
            "name": names.mask(names == "", ids),
            "country": codes,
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
    table, renamed = unique_ids(table.infer_objects(), path)
    return table, [*warnings, *left_out, *renamed]


def column_text(features: pd.DataFrame, path: Path, column: str) -> pd.Series:
    """A column that a downloaded file must have, as text."""
    if column not in features or features.empty:
        raise InputError(f"{path} has no `{column}`. Delete the file to have it downloaded again.")
    return as_text(features[column])


def _listed(features: pd.DataFrame) -> str:
    return ", ".join(str(column) for column in features if column != "geometry") or "none"


def _of_level(features: pd.DataFrame, path: Path, level: int) -> tuple[pd.DataFrame, list[str]]:
    """The features of one level, since those of several would count the same land again."""
    if (found := levels(features)) is None:
        return features, []
    held = f"{path} holds the levels {listing(sorted(set(found)))}"
    if not (chosen := found == str(level)).any():
        raise InputError(f"{held}. Set `regions.level` to one of them.")
    return features[chosen], [f"{held}. Only level {level} is used, as `regions.level` says."]


def _columns(features: pd.DataFrame, path: Path, role: str, chosen: str | None) -> list[pd.Series]:
    """The column that the user chose for a role, or else all that may serve."""
    if not chosen:
        return list(candidates(features, role))
    present = {str(column).strip().lower(): column for column in features}
    if chosen.strip().lower() not in present:
        raise InputError(
            f"{path} has no column `{chosen}`. Set `regions.{role}_column` to one of: "
            f"{_listed(features)}."
        )
    text = as_text(features[present[chosen.strip().lower()]])
    return [text.replace(GADM_BLANKS, "") if is_gadm(features) and role != "country" else text]


def _ids_and_names(
    features: pd.DataFrame, path: Path, settings: RegionSettings
) -> tuple[pd.Series | None, pd.Series | None]:
    """Each stands in for the other where the file lacks it."""
    names = next(iter(_columns(features, path, "name", settings.name_column)), None)
    found = _columns(features, path, "id", settings.id_column)
    if not settings.id_column and (names is None or names.nunique() > 1):
        # An id that all features share, such as the 0 that GIS programs fill in, tells none apart.
        telling = [column for column in found if column.nunique() > 1]
        found = telling if telling or names is not None else found
    ids = found[0] if found else names
    return ids, ids if names is None else names


def _country_columns(
    features: pd.DataFrame, path: Path, settings: RegionSettings, countries: Sequence[str] | None
) -> list[pd.Series]:
    """All that may tell the features' countries, best first."""
    found = _columns(features, path, "country", settings.country_column)
    if not settings.country_column:
        hints = candidates(features, "country_hint")
        found += [text for text in hints if any(map(to_iso3, text.unique()))]
    if found:
        return found
    if prefixes := [text for text in country_prefixes(features) if all(map(to_iso3, text))]:
        return prefixes
    if countries and len(countries) == 1:
        return [pd.Series(countries[0], index=features.index)]
    return []


def _lacking(features: pd.DataFrame, path: Path, has_id: bool, has_country: bool) -> InputError:
    missing, advice = [], []
    if not has_id:
        missing.append("no column `id` or `name`")
        advice.append("Set `regions.id_column` to the one that identifies a region.")
    if not has_country:
        missing.append("no column `country`")
        advice.append(
            "Set `regions.country_column`, or `countries` to the one country that it covers."
        )
    filled = features[[c for c in features if c != "geometry" and as_text(features[c]).any()]]
    if filled.columns.empty and not has_id:
        advice[0] = "Add a column `id` that identifies each region."
        if path.suffix.lower() in (".shp", ".zip"):
            advice.insert(0, "A shapefile's columns are in its .dbf file: check that it is there.")
    return InputError(
        f"{path} has {' and '.join(missing)}. Its columns with values are: {_listed(filled)}. "
        + " ".join(advice)
    )


def _countries(
    written: list[pd.Series], path: Path, countries: Sequence[str] | None
) -> tuple[pd.Series, list[str]]:
    """Each feature's ISO3 code, and a warning of those with none, which `countries` leaves out."""
    # GADM and Natural Earth have codes of their own, such as Z01, with the country's name beside.
    codes = pd.Series(None, written[0].index, dtype=object)
    for text in written:
        codes = codes.where(codes.notna(), text.map({one: to_iso3(one) for one in text.unique()}))
    unknown = written[0][codes.isna()]
    if unknown.empty:
        return codes, []
    if countries:
        count = "1 feature was" if len(unknown) == 1 else f"{len(unknown):,} features were"
        values = listing(quote(text) if text else "empty" for text in unknown.unique())
        return codes, [
            f"{path}: {count} left out, because the country is not recognised ({values})."
        ]
    first = unknown.iloc[0]
    problem = f"{quote(first)} is not a known country" if first else "it has no country"
    advice = "set `countries` to the one country that the file covers"
    if known := sorted(set(codes.dropna())):
        advice = f"leave such features out by setting `countries`, such as [{', '.join(known)}]"
    raise InputError(
        f"{path}, feature {unknown.index[0] + 1}: {problem}. Write its ISO3 code, such as THA, "
        f"or {advice}."
    )


def unique_ids(table: pd.DataFrame, path: Path | str) -> tuple[pd.DataFrame, list[str]]:
    """`region, name, country` with an id of its own for each distinct row, and warnings."""
    warnings = []
    if parts := sorted(set(table["region"][table.duplicated()])):
        warnings.append(
            f"{path}: each of these regions was merged from several features: {', '.join(parts)}."
        )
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
        warnings.append(f"{path}: regions that shared an id were renamed to {changes}.")
    ids = [renamed.get(key, key[0]) for key in table.itertuples(index=False, name=None)]
    return table.assign(region=ids), warnings
