"""The maps of a scenario's results."""

from dataclasses import dataclass
from pathlib import Path

from h2map.figures.basemap import Basemap
from h2map.figures.choropleth import Key, map_page
from h2map.figures.page import Caption
from h2map.figures.scale import make_scale
from h2map.regions.store import read_regions
from h2map.results.store import Results


@dataclass(frozen=True)
class Measure:
    """A column of `regions.csv` that can be mapped."""

    column: str
    title: str
    unit: str


MEASURES = {
    "lcoh": Measure("lcoh_usd_per_kg", "Levelised cost of green hydrogen", "USD/kg"),
    "lcoe": Measure("lcoe_usd_per_mwh", "Levelised cost of electricity", "USD/MWh"),
}


def draw_maps(results: Results, outlines: str | Path, paths: list[str]) -> None:
    """Draw the measure that each path's stem names."""
    regions, _ = read_regions(outlines)
    basemap = Basemap(regions)
    sources = (
        f"Weather: {results.weather}. Boundaries: {results.boundaries}. {results.wacc}. "
        f"Costs: {results.costs}. Demand: {results.demand}. Made with h2map."
    )
    for path in paths:
        measure = MEASURES[Path(path).stem]
        values = results.table.set_index("region")[measure.column]
        key = Key(make_scale(values, "viridis_r"), measure.unit)
        subtitle = "Least-cost off-grid plant in each region"
        caption = Caption(measure.title, subtitle, sources, results.synthetic)
        map_page(basemap, {"": values}, key, caption, 7.2).save(path)
