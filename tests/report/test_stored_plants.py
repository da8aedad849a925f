"""What the plants for the page depend on, and for which scenarios every run stores them."""

import geopandas as gpd
import shapely

from h2map.report.neighbours import neighbours
from h2map.workflow.alternatives import STAGE, Alternatives
from h2map.workflow.study import Study

BASE = {"scenario": "base"}


def inputs_with(table, rows):
    table.write_text("\n".join(["country,technology,wacc", *rows]))
    study = Study({"countries": ["IDN"], "wacc": str(table)})
    return study.settings(STAGE)(BASE), study.stamp(STAGE)(BASE), Alternatives(study).offsets(BASE)


def test_only_the_offsets_of_technologies_matter(tmp_path):
    first, second = tmp_path / "a.csv", tmp_path / "b.csv"
    plain = inputs_with(first, ["IDN,all,9%"])
    assert inputs_with(second, ["IDN,all,5%", "VNM,all,7%", "VNM,pv,3%"]) == plain
    cheap_pv = inputs_with(first, ["IDN,all,9%", "IDN,pv,7%"])
    assert cheap_pv != plain
    assert inputs_with(second, ["IDN,all,12%", "IDN,pv,10%"]) == cheap_pv


def test_slow_plants_wait_for_whatif():
    scenarios = {"ammonia": {"product": "ammonia"}, "whole": {"solver": {"method": "lp"}}}
    stored = Alternatives(Study({"countries": ["IDN"], "scenarios": scenarios}))
    assert stored.files(None) == [stored.path("base")]


def test_land_beyond_the_regions_is_drawn():
    borneo = gpd.GeoDataFrame(
        {"country": ["IDN"]}, geometry=[shapely.box(110, -3, 117, 1)], crs=4326
    )
    land = neighbours(borneo)
    sarawak, java, sea = shapely.points([(113.5, 2.5), (110, -7.4), (112, -5)])
    assert [land.contains(point).any() for point in (sarawak, java, sea)] == [True, True, False]
