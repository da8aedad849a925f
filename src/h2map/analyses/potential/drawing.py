"""The job that draws the supply curves and the maps of the LCOE."""

from h2map.analyses.cells.cell_plants import read_cells
from h2map.analyses.potential import supply_charts
from h2map.analyses.potential.captions import CaptionPhrases
from h2map.analyses.potential.plot_maps import plot_lcoe_map
from h2map.config.land import LAND_TECHNOLOGIES
from h2map.config.maps import MapSettings
from h2map.figures.basemap import Basemap
from h2map.results.store import Results
from h2map.tables.stored import read_notes
from h2map.workflow.job import RuleFiles


def draw_potential(maps: MapSettings, given: RuleFiles, made: RuleFiles) -> None:
    """The supply curves of PV, wind and hydrogen, and the maps of the LCOE."""
    results, basemap = Results.read(given.plants), Basemap.read(given.outlines)
    phrases, (plots, weather_grid) = (
        CaptionPhrases(**read_notes(given.summary)),
        read_cells(given.plots),
    )
    for technology in LAND_TECHNOLOGIES:
        curves = supply_charts.power_curves(results, plots, technology, phrases, maps)
        curves.save(made[f"supply_{technology}"], maps.dpi)
        lcoe = plot_lcoe_map(results, plots, technology, phrases, weather_grid, basemap, maps)
        lcoe.save(made[f"lcoe_{technology}"], maps.dpi)
    hydrogen, _ = read_cells(given.hydrogen)
    supply_charts.hydrogen_curves(results, hydrogen, phrases, maps).save(made.hydrogen, maps.dpi)
