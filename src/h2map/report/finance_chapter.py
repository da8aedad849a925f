"""The report's chapter on the finance of power plants."""

from h2map.report.chapters import Chapter

CHAPTER = Chapter(
    "Finance of power plants",
    "A site is economic if its NPV at the WACC is not negative. It is bankable if, with debt and "
    "tax, it meets each of a lender's thresholds in 90% of the draws. The tariff decides much of "
    "this, and is only an assumption unless you gave one: each figure says which it used. PV and "
    "wind may claim the same land and the same demand, so their potentials must not be added.",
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
