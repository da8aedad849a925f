"""The stages, checks and chapters of the target `finance`."""

from h2map.analyses.finance.settings import FinanceConfig, FinanceSettings
from h2map.analyses.finance.tariff_columns import read_columns
from h2map.analyses.potential.target import POTENTIAL
from h2map.files import locate
from h2map.report.chapters import Chapter
from h2map.workflow.analysis import Analysis, Output, Target
from h2map.workflow.stages import PLANTS, Stage, table_files

FINANCE = Stage(
    (*PLANTS.sections, "financing", "potential", "finance"),
    lambda config: [*table_files(config), *config.finance.files],
    {"finance": {"hydrogen"}},
)
BANKABLE_PRICE = Stage(
    (*PLANTS.sections, "financing", "finance"),
    table_files,
    {"finance": set(FinanceSettings.model_fields) - {"hydrogen"}},
)

_PROJECTS = Chapter(
    "Finance of power plants",
    "A site is economic if its NPV at the WACC is not negative. It is bankable if, with debt "
    "and tax, it meets each of a lender's thresholds in 90% of the draws. The tariff decides "
    "much of this, and is only an assumption unless you gave one: each figure says which it "
    "used. PV and wind may claim the same land and the same demand, so their potentials must "
    "not be added. The WACC is real. The economic test takes the tariff as real too, while "
    "the bankable test keeps it fixed in nominal terms unless you index it.",
    {
        "finance/bankable.png": "Bankable sites",
        "finance/policies.png": "Bankable potential under each policy",
        "finance/sensitivity.png": "Change in the NPV for each input",
        "finance/risk.png": "Profit against risk",
    },
    {
        "finance/potential.csv": "Economic and bankable potential, a year",
        "finance/thresholds.csv": "Sites that miss each threshold",
        "finance/policies.csv": "Bankable potential under each policy, a year",
    },
    ("finance/sites.csv", "finance/risk.csv", "finance/sensitivity.csv"),
)
_PRICE = Chapter(
    "Bankable price of the product",
    "The levelised cost pays for a plant on expected costs, before tax. The bankable price also "
    "pays for outages and tax, and gives lenders and owners their return in nine draws out of "
    "ten. Both are real, unless a caption says otherwise. By default, the terms of debt and tax "
    "are Indonesian ones, after Langer et al. (2023), in every country.",
    {
        "finance/hydrogen.png": "Cost and bankable price",
        "finance/hydrogen_build_up.png": "From the cost to the bankable price",
        "finance/hydrogen_support.png": "Support that closes the gap to the target price",
    },
    other_files=("finance/hydrogen.csv",),
)


def _has_plots(config: FinanceConfig) -> bool:
    """A folder of profiles has no plots to finance, only hydrogen plants."""
    return not config.profiles


def _check_tariffs(config: FinanceConfig) -> None:
    if _has_plots(config) and config.finance.tariffs.table:
        read_columns(locate(config.finance.tariffs.table))


_OUTPUTS = (
    Output("finance", _PROJECTS, (POTENTIAL, FINANCE), _has_plots),
    Output("bankable_price", _PRICE, (BANKABLE_PRICE,)),
)

ANALYSIS = Analysis(
    targets=(Target("finance", _OUTPUTS, _check_tariffs),),
    rules=("finance.smk", "bankable_price.smk"),
    config=FinanceConfig,
    files=lambda config: config.finance.files,
)
