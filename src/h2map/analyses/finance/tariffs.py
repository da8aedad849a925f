"""What each region's plots are paid, and the group whose demand caps their output."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from h2map.analyses.finance.settings import MAX_USD_PER_MWH, TariffSettings
from h2map.analyses.finance.tariff_columns import FIGURES, read_columns
from h2map.errors import InputError
from h2map.files import locate
from h2map.tables.countries import ALL, code_or_all
from h2map.tables.table import Table
from h2map.tables.text import listing, nearest, quote, words

logger = logging.getLogger(__name__)

#: Our own round figure. Langer et al. (2023) give 54 to 62.5 for East Java, 166 to 183 for Papua.
ASSUMED_USD_PER_MWH = 100.0

#: A region's id, a country's code or `ALL`, each with its kind, as an id may equal a code.
Place = tuple[str, str]


def describe_tariffs(settings: TariffSettings) -> str:
    """Where the tariffs come from, for a line of sources."""
    flat = settings.usd_per_mwh
    if settings.table:
        said = Path(settings.table).name + ("" if flat is None else f", else {flat:g} USD/MWh")
    elif flat is not None:
        said = f"{flat:g} USD/MWh everywhere"
    else:
        said = (
            f"ASSUMED to be {ASSUMED_USD_PER_MWH:g} USD/MWh everywhere, a round figure between "
            "those of Java and Papua in Langer et al. (2023)"
        )
    if premium := settings.premium_usd_per_mwh:
        said += f", plus {premium:g} USD/MWh for {settings.premium_years} years"
    return said


def regional_tariffs(settings: TariffSettings, regions: pd.DataFrame) -> pd.DataFrame:
    """`tariff_low`, `tariff_high` and `premium` in USD/MWh, `group` and its `demand_twh`.

    `regions` has `region`, `name` and `country`. A region takes each figure from its own row, else
    from its country's, else from that for all, else from the settings.
    """
    flat = settings.usd_per_mwh
    if flat is None:
        flat = np.nan if settings.table else ASSUMED_USD_PER_MWH
    usual = {"low": flat, "high": flat, "premium": settings.premium_usd_per_mwh, "extra": 0.0}
    given, demands = _read(locate(settings.table), regions) if settings.table else ({}, {})
    rows = [
        {"group": country, **usual}
        | given.get(("country", ALL), {})
        | given.get(("country", country), {})
        | given.get(("region", region), {})
        for region, country in zip(regions["region"], regions["country"], strict=True)
    ]
    found = pd.DataFrame(rows, pd.Index(regions["region"]))
    if (lacking := regions[found["low"].isna().to_numpy()]).size:
        names = listing(lacking["name"] + " (" + lacking["region"] + ")")
        raise InputError(
            f"{settings.table} has no tariff for {names}. Add a row for each or for its country, "
            "or set finance.tariffs.usd_per_mwh."
        )
    if ((found["extra"] > 0) & (found["premium"] == 0)).any():
        logger.info("Regions with no premium get only the tariff.")
    return pd.DataFrame(
        {
            "tariff_low": found["low"],
            "tariff_high": found["high"],
            "premium": found["premium"] + found["extra"].where(found["premium"] > 0, 0.0),
            "group": found["group"],
            "demand_twh": found["group"].map(demands).astype(float),
        }
    )


def _read(
    path: Path, regions: pd.DataFrame
) -> tuple[dict[Place, dict[str, Any]], dict[str, float]]:
    """The filled cells of each place in the study, and the demand of each group."""
    table, rows = read_columns(path)
    given: dict[Place, dict[str, Any]] = {}
    demands: dict[str, float] = {}
    spellings: dict[str, str] = {}
    places = _places(table, rows, regions)
    for at, (row, place) in enumerate(zip(rows.to_dict("records"), places, strict=True)):
        cells = {name: row[name] for name in FIGURES if not np.isnan(row[name])}
        _check_figures(table, at, cells)
        demand = cells.pop("demand", None)
        if row["group"] or demand is not None:
            group = row["group"] or (place[1] if place else row["region"] or row["country"])
            cells["group"] = group = spellings.setdefault(words(group), group)
            if demand is not None and demands.setdefault(group, demand) != demand:
                problem = (
                    f"{quote(group)} has a different demand in an earlier row. Give the demand of "
                    "the whole group once."
                )
                raise table.error(at, None, problem)
        if place and given.setdefault(place, cells) != cells:
            raise table.error(
                at, None, f"{place[1]} has different figures in an earlier row. Keep one row."
            )
    return given, demands


def _check_figures(table: Table, at: int, cells: dict[str, float]) -> None:
    if ("low" in cells) != ("high" in cells) or cells.get("low", 0) > cells.get("high", 0):
        raise table.error(at, None, "give both tariffs, with the low one not above the high one.")
    for name, value in cells.items():
        if value < 0:
            raise table.error(at, None, "a figure is below zero. Write 0 or more.")
        if (name != "demand" and value > MAX_USD_PER_MWH) or (name == "low" and 0 < value < 1):
            problem = f"{value:g} USD/MWh is not a likely price. Check the unit in the heading."
            raise table.error(at, None, problem)


def _places(table: Table, rows: pd.DataFrame, regions: pd.DataFrame) -> Iterator[Place | None]:
    """The place of each row, or None if it lies in a country that the study does not have."""
    countries = dict(zip(regions["region"], regions["country"], strict=True))
    by_id = {region.casefold(): [region] for region in countries}
    by_name = defaultdict(list)
    for region, name in zip(regions["region"], regions["name"], strict=True):
        by_name[_squeezed(name)].append(region)
    studied = {ALL, *countries.values()}
    for at, (text, country) in enumerate(zip(rows["region"], rows["country"], strict=True)):
        code = code_or_all(country) or (country if country in studied else None)
        if country and not code:
            raise table.error(
                at,
                None,
                f"{quote(country)} is not a country. Write its three-letter code, such as THA.",
            )
        named = by_id.get(text.casefold()) or by_name.get(_squeezed(text), [])
        named = [region for region in named if code in (None, ALL, countries[region])]
        if code and code not in studied:
            yield None
        elif code and words(text) in ("", ALL):
            yield "country", code
        elif not text:
            raise table.error(at, None, "it names no region or country. Name one, or write all.")
        elif len(named) > 1:
            problem = f"{quote(text)} may be {listing(named)}. Write the region's id."
            raise table.error(at, None, problem)
        elif named:
            yield "region", named[0]
        elif not code and (whole := code_or_all(text)):
            yield ("country", whole) if whole in studied else None
        else:
            near = nearest(text, regions["name"])
            advice = f"Did you mean {quote(near)}?" if near else "Use an id or name of regions.csv."
            other = "" if code else " If it lies in another country, add a column `country`."
            raise table.error(at, None, f"the study has no region {quote(text)}. {advice}{other}")


def _squeezed(name: str) -> str:
    """A name for comparing. Sources differ in whether they write spaces."""
    return words(name).replace(" ", "")
