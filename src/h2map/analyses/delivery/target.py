"""The stage, checks and chapters of the target `delivery`."""

from h2map.analyses.delivery.chain_table import read_chain_table
from h2map.analyses.delivery.places import read_distances, read_markets, read_ports
from h2map.analyses.delivery.settings import DeliveryConfig
from h2map.report.chapters import Chapter
from h2map.workflow.analysis import Analysis, Output, Target
from h2map.workflow.stages import PLANTS, Stage, table_files

DELIVERY = Stage(
    (*PLANTS.sections, "delivery"), lambda config: [*table_files(config), *config.delivery.files]
)

_CHAINS = Chapter(
    "Delivery",
    "A carrier goes by truck to the port that is cheapest overall, and on by ship. Hydrogen gas "
    "goes by pipeline, and only to markets in reach: for the others, set the product to ammonia, "
    "methanol or liquid hydrogen. The costs are those of large ships, terminals and pipelines "
    "that many plants share. The depth of a port is not checked.",
    {
        "delivery/routes.png": "Delivered cost and routes for each market",
        "delivery/breakdown.png": "What the cheapest chains cost",
    },
    {"delivery/cheapest.csv": "The cheapest chains to each market"},
    sheets={"delivery/delivery.csv": ("Delivery", "The cost from each region to each market")},
)
_GAP = Chapter(
    "Gap to fossil",
    "Grey hydrogen and ammonia are made from gas. The default prices are examples, with no price "
    "on CO₂. The emissions count grid power, trucks, ship fuel, terminals and the cracker, and "
    "not the building of any of them. The EU's limit is tested on the whole chain, Japan's at the "
    "plant's gate (methanol: the whole chain), and Korea's on all but the ships. This is not a "
    "certification.",
    {"delivery/gap.png": "The CO₂ price that closes the gap"},
    {"delivery/limits.csv": "Regions whose emissions are within each limit"},
    sheets={"delivery/gap.csv": ("Gap to fossil", "The gap to fossil fuels, and emissions")},
)
_CARRIERS = Chapter(
    "Carriers",
    "The first scenario of each product is compared, once as hydrogen in the market and once as "
    "a fuel in whichever form costs least per MWh. To add a carrier, add a scenario with that "
    "product.",
    {"carriers.png": "The cheapest carrier from each region to each market"},
    sheets={"carriers.csv": ("Carriers", "The cheapest carrier for each region and market")},
    overall=True,
)


def _check_tables(config: DeliveryConfig) -> None:
    read_chain_table(config.delivery, config.product)
    read_markets(config.delivery)
    if config.delivery.ports or config.delivery.distances:
        read_distances(config.delivery, read_ports(config.delivery))


_OUTPUTS = (
    Output("delivery", _CHAINS, (DELIVERY,)),
    Output("gap_to_fossil", _GAP, (DELIVERY,)),
    Output("carriers", _CARRIERS, (DELIVERY,)),
)

ANALYSIS = Analysis(
    targets=(Target("delivery", _OUTPUTS, _check_tables),),
    rules=("delivery.smk",),
    config=DeliveryConfig,
    files=lambda config: config.delivery.files,
)
