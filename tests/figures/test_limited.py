"""How figures mark the regions that land limits."""

from dataclasses import replace

from support.reports import grid_of_shapes, made_up_results

from h2map.config.maps import MapSettings
from h2map.figures.basemap import Basemap
from h2map.figures.costs import country_chart, ranking_chart
from h2map.figures.maps import measure_map

NAMES = list("abcd")
RESULTS = made_up_results(NAMES, unsolved=["d"], limited=["a", "d"])
OLD = replace(RESULTS, table=RESULTS.table.drop(columns=["land_limited", "land_share"]))


def test_a_map_has_a_key_for_limited_regions_only_if_there_are_any():
    basemap = Basemap(grid_of_shapes(NAMES))
    for results, marks in (RESULTS, ["Not solved", "Limited by land"]), (OLD, ["Not solved"]):
        legend = measure_map(results, basemap, "lcoh", MapSettings()).figure.axes[-1].get_legend()
        assert [text.get_text() for text in legend.get_texts()] == marks


def test_the_charts_say_what_is_limited_and_what_is_left_out():
    ranking = ranking_chart(RESULTS, MapSettings())
    assert ranking.caption.subtitle == "3 regions, 1 of them limited by land, and 1 not solved"
    assert [text.get_text() for text in ranking.figure.axes[0].texts].count("limited by land") == 1
    subtitle = country_chart(RESULTS, MapSettings()).caption.subtitle
    assert "left out: 1 of 4 regions, with 25%" in subtitle
    assert "Limited by land: 2 of 4 regions, with 50%" in subtitle
    for chart in ranking_chart, country_chart:
        assert "imited" not in chart(OLD, MapSettings()).caption.subtitle
