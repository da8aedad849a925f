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
        study.each("atlas", "charts/countries.png"),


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


rule sensitivity:
    """Each cost and the WACC moved down and up, as a table and a tornado chart."""
    localrule: True
    input:
        target_files(study, "sensitivity"),
        REPORT,


rule uncertainty:
    """Percentiles of the LCOH over seeded draws, as a table and a map."""
    localrule: True
    input:
        target_files(study, "uncertainty"),
        REPORT,


rule cells:
    """A plant for each weather cell, as a table, a GeoTIFF and a map."""
    localrule: True
    input:
        target_files(study, "cells"),
        REPORT,


rule potential:
    """Available land, technical potential and supply curves, for power and for hydrogen."""
    localrule: True
    input:
        target_files(study, "potential"),
        REPORT,


rule finance:
    """Project finance and risk, for power plants and for hydrogen plants."""
    localrule: True
    input:
        target_files(study, "finance"),
        REPORT,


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
include: "rules/analysis.smk"
include: "rules/cells.smk"
include: "rules/potential.smk"
include: "rules/finance.smk"
include: "rules/offtake.smk"
include: "rules/figures.smk"
include: "rules/exports.smk"
include: "rules/report.smk"
