from snakemake.utils import min_version

min_version("9.27")


include: "rules/common.smk"


rule all:
    """Tables, maps, the cheapest plant's network and a record of the run, for each scenario."""
    default_target: True
    localrule: True
    input:
        study.each("regions.csv", "countries.csv", "network.nc", "run.json"),
        study.each("maps/lcoh.png", "maps/lcoe.png"),


rule verify:
    """A sample of regions solved again as the whole linear program."""
    localrule: True
    input:
        study.each("verify.csv"),


include: "rules/regions.smk"
include: "rules/profiles.smk"
include: "rules/plants.smk"
include: "rules/figures.smk"
