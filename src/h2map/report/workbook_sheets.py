"""What the workbook says: the results of all scenarios, and what they rest on."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from h2map.config.messages import walk
from h2map.config.schema import Config
from h2map.files import FORMAT_VERSION
from h2map.parts.catalogue import label_of
from h2map.parts.part import GAS
from h2map.report.chapters import Chapter
from h2map.report.provenance import Record, shown, used_settings, without_folders
from h2map.results.countries import summarise_countries
from h2map.results.store import Results
from h2map.tables.stored import read_csv

_OWN_TERMS = "Your own data: the terms of its source apply"
_BOUNDARY_LICENCES = {
    "natural-earth": "Public domain",
    "gadm": "No commercial use or passing on without permission: https://gadm.org/license.html",
    "geoboundaries": "CC BY 4.0, unless a warning names another. Credit geoBoundaries",
}
_ATLASES = {"pv": "Global Solar Atlas", "wind": "Global Wind Atlas"}
_LAND_LICENCE = "Copernicus land cover is CC BY 4.0. Other layers keep their own terms"
#: The columns that say which region or country a row is of, and whether it was solved.
_NAMING_COLUMNS = 4
_TEXT_COLUMNS = ("scenario", "region", "name", "country", "reason")
_PER_PRODUCT = (
    "Cost of the product",
    "All costs per tonne of the product, or per MWh of its lower heating value. For a product "
    "other than hydrogen gas, this workbook leaves the LCOH and its parts empty: in the CSV files, "
    "they hold all costs per kg of the hydrogen that goes into the product, which is not the cost "
    "of hydrogen",
)
_MADE_UP = "Made up by h2map"
_ERA5_LICENCE = "CC BY 4.0. Contains modified Copernicus Climate Change Service information"


@dataclass(frozen=True)
class Sheet:
    """A table under a title. `prose` wraps long text, and `frozen_columns` stay in view."""

    name: str
    title: str
    table: pd.DataFrame
    prose: bool = False
    frozen_columns: int = 0


def study_sheets(
    scenarios: Mapping[str, Results], records: Mapping[str, Record], further: Sequence[Sheet] = ()
) -> list[Sheet]:
    """The sheets of `results.xlsx`, from each scenario's results and `run.json`."""
    cleaned = {name: without_folders(results, records[name]) for name, results in scenarios.items()}

    def stacked(make: Callable[[Results, Record], pd.DataFrame]) -> pd.DataFrame:
        tables = {name: make(results, records[name]) for name, results in cleaned.items()}
        return pd.concat(tables, names=["scenario"]).reset_index("scenario")

    countries = (
        "Each country's range of cost, and means by available land, without unsolved regions"
    )
    sheets = [
        Sheet("Regions", "The least-cost plant of each region", stacked(_regions), False, 3),
        Sheet("Countries", countries, stacked(_countries), False, 3),
        *further,
        Sheet("Assumptions", "Costs and technical data", stacked(_costs), True),
        Sheet("WACC", "The discount rates used", stacked(_rates)),
        Sheet("Settings", "Weather, land, devices, demand and solver", stacked(_settings), True),
        Sheet("Sources", "Sources and their licences", stacked(_sources), True),
        Sheet("Warnings", "Warnings, and notes on how inputs were read", stacked(_remarks), True),
    ]
    products = list(dict.fromkeys(results.made.words for results in scenarios.values()))
    return [_read_me(records, sheets, products), *sheets]


def chapter_sheets(chapters: Iterable[tuple[str, Chapter]], folder: Path) -> list[Sheet]:
    """The sheets that these chapters of scenarios add, from the study's results in `folder`."""
    tables: dict[tuple[str, str], list[pd.DataFrame]] = {}
    for scenario, chapter in chapters:
        for file, (name, title) in chapter.sheets.items():
            path = folder / file if chapter.overall else folder / scenario / file
            table = read_csv(path, _TEXT_COLUMNS).drop(columns="format_version")
            if not chapter.overall:
                table.insert(0, "scenario", scenario)
            tables.setdefault((name, title), []).append(table)
    return [Sheet(name, title, pd.concat(own)) for (name, title), own in tables.items()]


def _read_me(records: Mapping[str, Record], sheets: list[Sheet], products: list[str]) -> Sheet:
    first = next(iter(records.values()))
    rows = [
        ("Study", first["settings"]["name"]),
        ("Scenarios", ", ".join(records)),
        *((f"Sheet {sheet.name}", sheet.title) for sheet in sheets),
        ("LCOH", "Levelised cost of hydrogen. A MWh of hydrogen is at its lower heating value"),
        *([] if products == [GAS] else [_PER_PRODUCT]),
        (
            "LCOE",
            "Cost of the plant's power supply and battery per MWh available before curtailment",
        ),
        (
            "Limited by land",
            "The plant costs more than it would with enough land, or none fits. A country's "
            "figures include such a region if it is solved",
        ),
        ("Empty cells", "There is no such figure. Status and Reason say why a region has no plant"),
        ("Made with", f"h2map {first['versions']['h2map']}"),
        ("Format version", FORMAT_VERSION),
    ]
    table = pd.DataFrame(rows, columns=["topic", "text"])
    return Sheet("Read me", f"The cost of green {', '.join(products)}", table, True)


def _regions(results: Results, _: Record) -> pd.DataFrame:
    return _in_own_unit(results.table, results)


def _countries(results: Results, _: Record) -> pd.DataFrame:
    return _in_own_unit(summarise_countries(results.table), results)


def _in_own_unit(table: pd.DataFrame, results: Results) -> pd.DataFrame:
    """The table with its weather, and with no LCOH if that is not the cost of hydrogen."""
    if not results.made.is_gas:
        per_hydrogen = [c for c in table if c.endswith("_usd_per_kg") or c.startswith("lcoh_")]
        table = table.drop(columns=per_hydrogen)
        if "cost_usd_per_mwh" in table:
            own = ["product", "cost_usd_per_t", "cost_usd_per_mwh"]
            rest = list(table.columns.drop(own))
            table = table[[*rest[:_NAMING_COLUMNS], *own, *rest[_NAMING_COLUMNS:]]]
    return table.assign(weather=results.weather)


def _costs(_: Results, record: Record) -> pd.DataFrame:
    table = pd.DataFrame(record["costs"])
    return table.assign(
        technology=table["technology"].map(label_of),
        parameter=table["parameter"].str.replace("_", " "),
    )


def _rates(results: Results, _: Record) -> pd.DataFrame:
    """A row for each country, or for each of its regions where their rates differ."""
    rates = [name for name in results.table if name.startswith("wacc_")]
    table = results.table[["country", "region", *rates]]
    alike = (table.groupby("country")[rates].transform("nunique") == 1).all(axis=1)
    table = table.assign(region=table["region"].mask(alike, "all"), source=results.wacc)
    return table.drop_duplicates().sort_values("country", kind="stable")


def _settings(_: Results, record: Record) -> pd.DataFrame:
    meanings = {key: field.description for key, field in walk(Config)}
    rows = [(key, shown(value), meanings.get(key, "")) for key, value in used_settings(record)]
    return pd.DataFrame(rows, columns=["setting", "value", "meaning"])


def _sources(results: Results, record: Record) -> pd.DataFrame:
    own_weather = record["settings"]["profiles"] or "ERA5" not in results.weather
    weather = _OWN_TERMS if own_weather else _ERA5_LICENCE
    shapes = _BOUNDARY_LICENCES.get(record["settings"]["regions"]["source"], _OWN_TERMS)
    label, _, land = results.weather.partition("; land: ")
    bias = record["settings"].get("bias", {})
    rows = [("Weather", label, _MADE_UP if "synthetic" in label else weather)]
    if land:
        rows.append(("Land", land, _MADE_UP if "synthetic" in land else _LAND_LICENCE))
    rows += [(atlas, "", "CC BY 4.0") for key, atlas in _ATLASES.items() if bias.get(key)]
    rows += [
        ("Boundaries", results.boundaries, shapes),
        ("WACC", results.wacc, ""),
        ("Costs", results.costs, "Credit the sources on the sheet Assumptions"),
        ("Demand", results.demand, ""),
    ]
    return pd.DataFrame(rows, columns=["input", "source", "licence"])


def _remarks(results: Results, _: Record) -> pd.DataFrame:
    rows = [("Warning", text) for text in results.warnings]
    rows += [("Note", text) for text in results.notes]
    return pd.DataFrame(rows or [("Note", "There are no warnings.")], columns=["kind", "text"])
