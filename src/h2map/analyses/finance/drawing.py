"""The jobs that draw the figures of finance."""

from h2map.analyses.cells.cell_plants import read_cells
from h2map.analyses.finance import charts, price_maps
from h2map.analyses.finance.bankable_map import bankable_map
from h2map.analyses.finance.captions import Captions
from h2map.analyses.finance.price_chart import build_up_chart
from h2map.analyses.finance.price_settings import BankablePriceSettings
from h2map.analyses.potential.financing import Financing
from h2map.config.maps import MapSettings
from h2map.figures.basemap import Basemap
from h2map.results.store import Results
from h2map.tables.stored import read_parquet
from h2map.workflow.job import RuleFiles


def draw_finance(maps: MapSettings, given: RuleFiles, made: RuleFiles) -> None:
    """The map of bankable plots, and the charts of policies, sensitivity and risk."""
    (plots, notes), (_, weather_grid) = read_parquet(given.financed), read_cells(given.plots)
    captions = Captions(Results.read(given.plants), notes, maps)
    bankable_map(captions, plots, weather_grid, Basemap.read(given.outlines)).save(
        made.bankable, maps.dpi
    )
    for name, chart in {
        "policies": charts.policy_chart,
        "sensitivity": charts.sensitivity_chart,
        "risk": charts.risk_chart,
    }.items():
        chart(captions, read_parquet(given[name])[0]).save(made[name], maps.dpi)


def draw_bankable_price(maps: MapSettings, given: RuleFiles, made: RuleFiles) -> None:
    """The maps of the bankable price of hydrogen and of its support, and its build-up."""
    results, basemap = Results.read(given.plants), Basemap.read(given.outlines)
    table, notes = read_parquet(given.table)
    terms = BankablePriceSettings.model_validate(notes["settings"])
    financing = Financing.model_validate(notes.get("financing", {}))
    for name, draw in (("price", price_maps.price_map), ("support", price_maps.support_map)):
        draw(results, table, basemap, terms, maps, financing).save(made[name], maps.dpi)
    build_up_chart(results, table, terms, maps, financing).save(made.build_up, maps.dpi)
