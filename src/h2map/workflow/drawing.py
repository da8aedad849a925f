"""The jobs that draw several figures each."""

from collections.abc import Sequence
from pathlib import Path

from h2map.analysis.cell_plants import read_cells
from h2map.analysis.comparison import compare
from h2map.config.land import TECHNOLOGIES
from h2map.config.load import BASE
from h2map.config.maps import MapSettings
from h2map.config.offtake import OfftakeSettings
from h2map.figures import costs, finance_charts, offtake, operation, supply
from h2map.figures.bankable_map import bankable_map
from h2map.figures.basemap import Basemap
from h2map.figures.finance_captions import Captions
from h2map.figures.maps import change_map, series_map
from h2map.figures.site_maps import site_lcoe_map
from h2map.potential.basis import Basis
from h2map.results.store import Results
from h2map.tables.stored import read_notes, read_parquet, write_csv
from h2map.workflow.job import RuleFiles


def compare_scenarios(
    maps: MapSettings, given: RuleFiles, made: RuleFiles, names: Sequence[str]
) -> None:
    """The table and the maps that set the scenarios `names` beside the first, which is `base`."""
    scenarios = dict(zip(names, map(Results.read, given.plants), strict=True))
    basemaps = list(map(Basemap.read, given.outlines))
    write_csv(compare(scenarios), made.table)
    series_map(scenarios, basemaps, maps).save(made.series, maps.dpi)
    for name, basemap, path in zip(names[1:], basemaps[1:], made.changes, strict=True):
        change_map(name, scenarios[name], scenarios[BASE], basemap, maps).save(path, maps.dpi)


def draw_charts(maps: MapSettings, given: RuleFiles, made: RuleFiles) -> None:
    """The chart that each path's stem names."""
    from h2map.results.networks import load_network  # only this job needs PyPSA

    results, network = Results.read(given.plants), load_network(given.network)
    pages = {
        "countries": costs.country_chart(results, maps),
        "ranking": costs.ranking_chart(results, maps),
        "storage": operation.storage_chart(network, results, maps),
        "dispatch": operation.dispatch_chart(network, results, maps),
    }
    for path in made:
        pages[Path(path).stem].save(path, maps.dpi)


def draw_potential(maps: MapSettings, given: RuleFiles, made: RuleFiles) -> None:
    """The supply curves of PV, wind and hydrogen, and the maps of the LCOE."""
    results, basemap = Results.read(given.plants), Basemap.read(given.outlines)
    basis, (sites, grid) = Basis(**read_notes(given.summary)), read_cells(given.sites)
    for technology in TECHNOLOGIES:
        curves = supply.power_curves(results, sites, technology, basis, maps)
        curves.save(made[f"supply_{technology}"], maps.dpi)
        lcoe = site_lcoe_map(results, sites, technology, basis, grid, basemap, maps)
        lcoe.save(made[f"lcoe_{technology}"], maps.dpi)
    hydrogen, _ = read_cells(given.hydrogen)
    supply.hydrogen_curves(results, hydrogen, basis, maps).save(made.hydrogen, maps.dpi)


def draw_finance(maps: MapSettings, given: RuleFiles, made: RuleFiles) -> None:
    """The map of bankable sites, and the charts of policies, sensitivity and risk."""
    (sites, notes), (_, grid) = read_parquet(given.sites), read_cells(given.grid)
    captions = Captions(Results.read(given.plants), notes, maps)
    bankable_map(captions, sites, grid, Basemap.read(given.outlines)).save(made.bankable, maps.dpi)
    for name, chart in {
        "policies": finance_charts.policy_chart,
        "sensitivity": finance_charts.sensitivity_chart,
        "risk": finance_charts.risk_chart,
    }.items():
        chart(captions, read_parquet(given[name])[0]).save(made[name], maps.dpi)


def draw_offtake(maps: MapSettings, given: RuleFiles, made: RuleFiles) -> None:
    """The maps of the bankable price of hydrogen, and of the support that it needs."""
    results, basemap = Results.read(given.plants), Basemap.read(given.outlines)
    table, notes = read_parquet(given.table)
    terms = OfftakeSettings.model_validate(notes["settings"])
    for name, draw in (("price", offtake.price_map), ("support", offtake.support_map)):
        draw(results, table, basemap, terms, maps).save(made[name], maps.dpi)
