"""The report's chapter on financing the hydrogen plants."""

from h2map.report.chapters import Chapter

CHAPTER = Chapter(
    "Bankable price of hydrogen",
    "The LCOH pays for a plant on expected costs, before tax. The bankable price also pays the "
    "tax, and meets each test of lenders and owners in nine draws out of ten. By default, the "
    "terms of debt and tax are Indonesian ones, after Langer et al. (2023), in every country.",
    {
        "finance/hydrogen.png": "Cost and bankable price of hydrogen",
        "finance/hydrogen_support.png": "Support that closes the gap to the target price",
    },
    other_files=("finance/hydrogen.csv",),
)
