"""The jobs that draw several figures each."""

from collections.abc import Sequence
from pathlib import Path

from h2map.config.load import BASE
from h2map.config.maps import MapSettings
from h2map.figures import costs, operation
from h2map.figures.basemap import Basemap
from h2map.figures.maps import change_map, series_map
from h2map.report.comparison import compare
from h2map.results.store import Results
from h2map.tables.stored import write_csv
from h2map.workflow.job import RuleFiles
from h2map.workflow.startup import import_pypsa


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
    import_pypsa()  # only this job needs it
    from h2map.results.networks import load_network

    results, network = Results.read(given.plants), load_network(given.network)
    pages = {
        "countries": costs.country_chart(results, maps),
        "ranking": costs.ranking_chart(results, maps),
        "storage": operation.storage_chart(network, results, maps),
        "dispatch": operation.dispatch_chart(network, results, maps),
    }
    for path in made:
        pages[Path(path).stem].save(path, maps.dpi)
