from snakemake.utils import min_version

min_version("9.27")


include: "rules/common.smk"


rule all:
    """Tables, maps, the report, the cheapest plant's network and a record of the run."""
    default_target: True
    localrule: True
    input:
        study.each("regions.csv", "countries.csv", "network.nc", "run.json"),
        study.each("maps/lcoh.png", "maps/lcoe.png"),
        study.yearly(),
        bias.tables(study),
        study.comparison(),
        REPORT,


rule figures:
    """Every map for the whole area and for each country, and the charts."""
    localrule: True
    input:
        study.each("atlas", "charts/countries.png", "maps/lcoh_weather.png"),


rule download:
    """Only the boundaries and the weather."""
    localrule: True
    input:
        study.all_downloads,
        bias.downloads(study),
        [study.land_downloads({"scenario": name}) for name in study.scenarios],


rule years:
    """A plant for each weather year on its own."""
    localrule: True
    input:
        study.each("years.csv"),


rule exports:
    """The results as an Excel workbook, and as a GeoPackage for each scenario."""
    localrule: True
    input:
        study.overall("results.xlsx"),
        study.each("regions.gpkg"),


rule verify:
    """A sample of regions solved again as the whole linear program."""
    localrule: True
    input:
        study.each("verify.csv"),


include: "rules/downloads.smk"
include: "rules/regions.smk"
include: "rules/land.smk"
include: "rules/bias.smk"
include: "rules/profiles.smk"
include: "rules/plants.smk"
include: "rules/scenarios.smk"
include: "rules/figures.smk"
include: "rules/exports.smk"
include: "rules/report.smk"


# The optional targets, with their rules.
for analysis in ANALYSES:
    for rules_file in analysis.rules:

        include: f"rules/{rules_file}"


# An edit or an upgrade of the package reruns the rules that use the changed code.
stamp_rules(workflow.rules)
