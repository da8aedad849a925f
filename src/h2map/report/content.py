"""The figures on the page: those that its script reads, and those written out beforehand."""

import csv
import io
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from h2map.config.maps import MapSettings, MeasureName
from h2map.figures.measures import measures
from h2map.figures.scale import Scale
from h2map.figures.words import number_format
from h2map.files import FORMAT_VERSION, safe_name
from h2map.report.scenario import Scenario
from h2map.tables.countries import country_name
from h2map.tables.stored import csv_text

MEASURE_LABELS: dict[MeasureName, str] = {
    "lcoh": "LCOH",
    "lcoe": "LCOE",
    "electricity_cost": "Electricity used",
    "pv_flh": "PV full load",
    "wind_flh": "Wind full load",
    "mix": "Mix",
}


class Content:
    """Every scenario's measures in the user's units, on one scale for all scenarios."""

    def __init__(self, scenarios: Sequence[Scenario], settings: MapSettings) -> None:
        self.scenarios, self.settings = scenarios, settings
        self.measures = [measures(settings, scenario.results) for scenario in scenarios]
        self.values = [
            pd.DataFrame({key: m.values(scenario.results.table) for key, m in own.items()})
            for scenario, own in zip(scenarios, self.measures, strict=True)
        ]
        together = pd.concat(self.values)
        self.scales = {key: m.scale(together[key]) for key, m in self.measures[0].items()}
        self.formats = {key: number_format(_typical(together[key])) for key in self.scales}
        self.formats["mix"] = ",.0f"

    def legends(self) -> list[dict[str, Any]]:
        """How each measure is named, rounded and coloured."""
        return [
            {
                "key": key,
                "label": MEASURE_LABELS.get(key, measure.title),
                "title": measure.title,
                "subtitle": measure.subtitle,
                "unit": measure.unit,
                "decimals": int(self.formats[key][2]),
                "colours": self.scales[key].colours,
                "classes": class_labels(self.scales[key]),
            }
            for key, measure in self.measures[0].items()
        ]

    def regions(self, index: int) -> dict[str, Any]:
        """A scenario's regions. Their `cells` are those of `regions.csv`, to the letter."""
        scenario, values = self.scenarios[index], self.values[index]
        table = scenario.results.table
        published = table.assign(weather=scenario.results.weather, format_version=FORMAT_VERSION)
        columns, *rows = csv.reader(io.StringIO(csv_text(published), newline=""))
        texts = table[["region", "name", "country", "status", "reason"]].fillna("")
        classes = np.transpose([scale.classify(values[key]) for key, scale in self.scales.items()])
        regions = zip(texts.to_dict("records"), rows, values.to_numpy(), classes, strict=True)
        return {
            "name": scenario.name,
            "file": f"regions-{safe_name(scenario.name)}.csv",
            "synthetic": scenario.results.synthetic,
            "columns": columns,
            "countries": [(code, country_name(code)) for code in texts["country"].unique()],
            "costs": scenario.record["costs"],
            "hydrogenFactor": self.measures[index]["lcoh"].factor,
            "regions": [
                {**text, "cells": row, "values": list(map(_json, own)), "classes": ranks.tolist()}
                for text, row, own, ranks in regions
            ],
        }

    def summary(self, index: int) -> dict[str, Any]:
        """A scenario's cost of hydrogen as a whole and by country, cheapest first."""
        table = self.scenarios[index].results.table
        table = table.assign(lcoh=self.values[index]["lcoh"].to_numpy())
        table = table.sort_values("lcoh", kind="stable")
        medians = table.groupby("country")["lcoh"].median().sort_values(kind="stable")
        return {
            **self._spread(table),
            "countries": [
                {"name": country_name(code), **self._spread(table[table["country"] == code])}
                for code in medians.index
            ],
            "ranking": [
                (row.name, country_name(row.country), self._cost(row.lcoh))
                for row in table.itertuples()
            ],
        }

    def _spread(self, ranked: pd.DataFrame) -> dict[str, Any]:
        solved = ranked.dropna(subset="lcoh")
        costs = solved["lcoh"]
        spread = {
            "regions": len(ranked),
            "solved": len(solved),
            "low": self._cost(costs.min()),
            "median": self._cost(costs.median()),
            "high": self._cost(costs.max()),
        }
        if solved.empty:
            return spread
        ends = {"cheapest": solved.iloc[0], "dearest": solved.iloc[-1]}
        return spread | {
            end: {"name": row["name"], "country": country_name(row["country"])}
            for end, row in ends.items()
        }

    def _cost(self, value: float) -> str:
        return "–" if math.isnan(value) else format(value, self.formats["lcoh"])


def class_labels(scale: Scale) -> list[str]:
    """Each class's range in words."""
    return [
        f"{low}–{high}" if low and high else f"≥ {low}" if low else f"< {high}"
        for low, high in pairwise(scale.labels)
    ]


def _typical(values: pd.Series) -> float:
    return float(values.median()) if values.notna().any() else 0.0


def _json(value: float) -> float | None:
    return float(f"{value:.10g}") if math.isfinite(value) else None
