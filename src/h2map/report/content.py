"""The figures on the page: those that its script reads, and those written out beforehand."""

import csv
import io
import math
import statistics
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from h2map.config.maps import MapSettings, MeasureName
from h2map.figures.measures import for_other_product, measures, sources
from h2map.figures.scale import Scale
from h2map.figures.words import number_format
from h2map.files import FORMAT_VERSION, safe_name
from h2map.parts.part import Part
from h2map.report.editing import editing, rescaling
from h2map.report.scenario import Scenario
from h2map.results.columns import is_generator
from h2map.results.land import is_limited, with_flag_as_text
from h2map.results.product import Product
from h2map.tables.countries import country_name
from h2map.tables.stored import csv_text

MEASURE_LABELS: dict[MeasureName, str] = {
    "lcoe": "LCOE",
    "electricity_cost": "Electricity used",
    "pv_flh": "PV full load",
    "wind_flh": "Wind full load",
    "mix": "Mix",
}


class Place(NamedTuple):
    """A region's name, its country's name, and its product's cost, which is NaN if unsolved."""

    name: str
    country: str
    lcoh: float
    limited: bool

    @property
    def label(self) -> str:
        """The name, with a mark if land limits the plant."""
        return f"{self.name} (limited by land)" if self.limited else self.name


class Content:
    """Every scenario's measures in the user's units, on one scale for all scenarios.

    The cost of the product has one scale for each product.
    """

    def __init__(self, scenarios: Sequence[Scenario], settings: MapSettings) -> None:
        self.scenarios, self.settings = scenarios, settings
        products = [scenario.results.product for scenario in scenarios]
        self.measures = [
            measures(settings if product == products[0] else for_other_product(settings), s.results)
            for s, product in zip(scenarios, products, strict=True)
        ]
        self.values = [
            pd.DataFrame({key: m.values(scenario.results.table) for key, m in own.items()})
            for scenario, own in zip(scenarios, self.measures, strict=True)
        ]
        together = pd.concat(self.values, keys=products)
        self.scales: list[dict[MeasureName, Scale]] = []
        self.formats: list[dict[MeasureName, str]] = []
        for product, own in zip(products, self.measures, strict=True):
            alike = together.index.get_level_values(0) == product
            shown = {key: together[key][alike] if key == "lcoh" else together[key] for key in own}
            self.scales.append({key: m.scale(shown[key]) for key, m in own.items()})
            formats = {key: number_format(_typical(shown[key])) for key in own}
            self.formats.append(formats | {"mix": ",.0f"})

    def legends(self, index: int = 0) -> list[dict[str, Any]]:
        """How each measure is named, rounded and coloured in a scenario."""
        labels = MEASURE_LABELS | {"lcoh": self.scenarios[index].results.made.cost_label}
        return [
            {
                "key": key,
                "label": labels[key],
                "title": measure.title,
                "subtitle": measure.subtitle,
                "unit": measure.unit,
                "decimals": int(self.formats[index][key][2]),
                "colours": self.scales[index][key].colours,
                "breaks": self.scales[index][key].labels,
                **rescaling(measure),
            }
            for key, measure in self.measures[index].items()
        ]

    def regions(self, index: int) -> dict[str, Any]:
        """A scenario's regions. Their `cells` are those of `regions.csv`, to the letter."""
        scenario, values = self.scenarios[index], self.values[index]
        table = scenario.results.table
        published = with_flag_as_text(table).assign(
            weather=scenario.results.weather, format_version=FORMAT_VERSION
        )
        columns, *rows = csv.reader(io.StringIO(csv_text(published), newline=""))
        texts = table[["region", "name", "country", "status", "reason"]].fillna("")
        texts["limited"] = is_limited(table)
        made, scales = scenario.results.made, self.scales[index]
        classes = np.transpose([scale.classify(values[key]) for key, scale in scales.items()])
        regions = zip(texts.to_dict("records"), rows, values.to_numpy(), classes, strict=True)
        return {
            "name": scenario.name,
            "file": f"regions-{safe_name(scenario.name)}.csv",
            "synthetic": scenario.results.synthetic,
            "columns": columns,
            "parts": [_describe(part, made) for part in scenario.results.parts],
            "countries": [(code, country_name(code)) for code in texts["country"].unique()],
            "costs": scenario.record["costs"],
            "cost": self.legends(index)[0],
            "costFactor": self.measures[index]["lcoh"].factor,
            "product": made.words,
            "sources": sources(self.settings, scenario.results),
            "editing": editing(scenario),
            "amount": made.amount(),
            "fuelCost": made.energy_cost_column if made.is_fuel else None,
            "regions": [
                {**text, "cells": row, "values": list(map(_json, own)), "classes": ranks.tolist()}
                for text, row, own, ranks in regions
            ],
        }

    def summary(self, index: int) -> dict[str, Any]:
        """A scenario's cost as a whole and by country, cheapest first."""
        table, costs = self.scenarios[index].results.table, self.values[index]["lcoh"].to_numpy()
        names = {code: country_name(code) for code in table["country"].unique()}
        places = list(
            map(Place, table["name"], table["country"].map(names), costs, is_limited(table))
        )
        ranked = [places[row] for row in np.argsort(costs, kind="stable")]
        countries = {name: [p for p in ranked if p.country == name] for name in names.values()}
        medians = pd.Series(costs).groupby([place.country for place in places]).median()
        shown = self.formats[index]["lcoh"]
        return {
            **_spread(ranked, shown),
            "countries": [
                {"name": name, **_spread(countries[name], shown)}
                for name in medians.sort_values(kind="stable").index
            ],
            "ranking": [(place.label, place.country, _cost(place.lcoh, shown)) for place in ranked],
        }


def _spread(ranked: list[Place], shown: str) -> dict[str, Any]:
    solved = [place for place in ranked if not math.isnan(place.lcoh)]
    costs = [place.lcoh for place in solved] or [math.nan]
    return {
        "regions": len(ranked),
        "solved": len(solved),
        "limited": sum(place.limited for place in ranked),
        "low": _cost(costs[0], shown),
        "median": _cost(statistics.median(costs), shown),
        "high": _cost(costs[-1], shown),
        "cheapest": solved[0] if solved else None,
        "costliest": solved[-1] if solved else None,
    }


def _cost(value: float, shown: str) -> str:
    return "–" if math.isnan(value) else format(value, shown)


def _describe(part: Part, made: Product) -> dict[str, Any]:
    return {
        "name": part.name,
        "label": part.label,
        "cost": made.column(part.name),
        "column": part.size_column,
        "unit": part.size.unit if part.size else "",
        "generates": is_generator(part),
    }


def _typical(values: pd.Series) -> float:
    return float(values.median()) if values.notna().any() else 0.0


def _json(value: float) -> float | None:
    return float(f"{value:.10g}") if math.isfinite(value) else None
