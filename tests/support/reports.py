"""Made-up scenarios, stored as the workflow stores them, and the report written from them."""

import json
import re
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from support.columns import FIGURES, PARTS

from h2map.config.maps import MapSettings
from h2map.config.schema import Config
from h2map.regions.store import Boundaries, write_regions
from h2map.report.page import write_page
from h2map.report.scenario import Scenario
from h2map.results.store import Results
from h2map.workflow.record import write_record

COLUMNS = 20


def made_up_results(names, seed=0, unsolved=(), limited=(), **changes):
    """Random figures for regions whose ids are their names, in Vietnam and Indonesia by turns."""
    rng, count = np.random.default_rng(seed), len(names)
    figures = pd.DataFrame({name: rng.uniform(20, 900, count) for name in FIGURES})
    parts = [f"{part}_usd_per_kg" for part in PARTS]
    figures[parts] = rng.uniform(0.2, 1.5, (count, len(parts)))
    figures["lcoh_usd_per_kg"] = figures[parts].sum(axis=1)
    figures["curtailment_share"] = rng.uniform(0, 0.4, count)
    failed = np.isin(names, unsolved)
    figures.loc[failed] = np.nan
    texts = {
        "region": names,
        "name": names,
        "country": np.resize(["VNM", "IDN"], count),
        "status": np.where(failed, "infeasible", "optimal"),
        "reason": np.where(failed, "too little land, <b>sorry</b>", ""),
    }
    inputs = {"wacc_pv": 0.0725, "wacc_wind": 0.0725, "pv_area_km2": 900.0, "wind_area_km2": np.inf}
    table = pd.DataFrame(texts).join(figures).assign(**inputs, area_km2=1e3)
    table["land_limited"] = pd.array(np.isin(names, limited), "boolean")
    table["land_share"] = np.select([failed, table["land_limited"].astype(bool)], [np.nan, 1], 0.02)
    labels = ("synthetic weather", True, "Boxes", "WACC: 7.25%", "made up", "5 MW")
    return replace(Results(table, *labels, 33.33, ["A note."], []), **changes)


def grid_of_shapes(names, points=4, tiny=(), columns=COLUMNS):
    """A shape for each name, a degree apart. Many `points` make its edge as ragged as a coast."""
    rng, shapes = np.random.default_rng(0), []
    angles = np.linspace(0, 2 * np.pi, points, endpoint=False)
    for place, name in enumerate(names):
        radii = (1e-4 if name in tiny else 0.45) * rng.uniform(0.85, 1, points)
        x, y = 100 + place % columns, place // columns
        shapes.append(
            shapely.Polygon(np.c_[x + radii * np.cos(angles), y + radii * np.sin(angles)])
        )
    texts = {"region": names, "name": names, "country": np.resize(["VNM", "IDN"], len(names))}
    return gpd.GeoDataFrame(texts, geometry=shapes, crs=4326)


def store_shapes(path, names, restricted=False, **options):
    write_regions(grid_of_shapes(names, **options), Boundaries("Boxes", (), restricted), path)
    return path


def store_scenario(folder, name, results, outlines, chapters=(), config=None):
    results.write(folder / "plants.parquet")
    results.publish(results.table, folder / "regions.csv")
    write_record(config or Config(), results, outlines, folder / "run.json")
    scenario = Scenario.read(name, folder / "plants.parquet", outlines, folder / "run.json")
    return replace(scenario, chapters=tuple(chapters))


def write_report(folder, scenarios, name="study", **maps):
    write_page(name, scenarios, MapSettings(**maps), folder / "report.html")
    return folder / "report.html"


def embedded_data(report):
    return json.loads(re.search(r'id="data">(.*?)</script>', report.read_text("utf-8"))[1])
