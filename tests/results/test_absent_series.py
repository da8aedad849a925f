"""A technology that has no series is not built, and its full-load hours are not known."""

import math
from dataclasses import replace

import pandas as pd
import pytest
from support.reports import grid_of_shapes, made_up_results
from support.studies import made_up_profile

from h2map.config.economics import ProfileSettings
from h2map.config.load import load_config
from h2map.config.maps import MapSettings
from h2map.figures.basemap import Basemap
from h2map.figures.maps import measure_map
from h2map.figures.measures import measures
from h2map.profiles.folder import store_folder
from h2map.results.assumptions import Assumptions
from h2map.results.countries import summarise_countries
from h2map.results.site import describe_site
from h2map.results.sizing import size_regions, to_table
from h2map.tables.stored import write_parquet


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    folder, profile = tmp_path_factory.mktemp("study"), made_up_profile(hours=96)
    files = {"both": profile, "calm": profile.assign(wind=0), "sunny": profile[["time", "pv"]]}
    for name, columns in files.items():
        columns.to_csv(folder / f"{name}.csv", index=False)
    regions = pd.DataFrame({"region": list(files), "name": "A", "country": "THA", "area_km2": 1e4})
    write_parquet(regions, folder / "regions", {})
    store_folder(ProfileSettings(folder=str(folder)), folder / "regions", None, folder / "stored")
    rows = size_regions(Assumptions.read(load_config({})), folder / "stored", workers=1)
    return to_table(rows).assign(area_km2=1e4).set_index("region", drop=False).rename_axis(None)


def test_the_plant_is_that_of_a_column_of_zeros_but_the_hours_are_empty(table):
    calm, sunny = table.loc["calm"], table.loc["sunny"]
    assert calm["wind_flh"] == 0 and math.isnan(sunny["wind_flh"]) and sunny["wind_mw"] == 0
    assert calm.drop(["region", "wind_flh"]).equals(sunny.drop(["region", "wind_flh"]))
    assert "wind not known" in describe_site(sunny.to_dict())


def test_a_country_has_the_mean_of_the_regions_with_a_series(table):
    assert summarise_countries(table)["wind_flh"][0] == pytest.approx(table["wind_flh"]["both"] / 2)
    assert math.isnan(summarise_countries(table.loc[["sunny"]])["wind_flh"][0])


def test_the_maps_show_the_mix_and_no_number_for_the_hours(table):
    results = replace(made_up_results(["sunny"]), table=table.loc[["sunny"]])
    assert measures(MapSettings(), results)["mix"].values(results.table).tolist() == [0]
    page = measure_map(results, Basemap(grid_of_shapes(["sunny"])), "wind_flh", MapSettings())
    bar, marks = page.figure.axes[-2:]
    assert {text.get_text() for text in bar.texts} == {"", "Hours a year"}
    assert [text.get_text() for text in marks.get_legend().texts] == ["No figure"]
