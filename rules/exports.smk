rule write_workbook:
    input:
        plants=[study.plants(scenario) for scenario in study.scenarios],
        records=study.each("run.json"),
        chapters=lambda _: targets.marks(workbook_outputs()),
    output:
        study.overall("results.xlsx"),
    log:
        study.log("write_workbook", scenario=None),
    params:
        scenarios=list(study.scenarios),
        chapters=lambda _: targets.chapters(workbook_outputs()),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=15,
    message:
        "Writing the workbook"
    script:
        "../scripts/write_workbook.py"


rule write_geopackage:
    input:
        plants=study.plants(),
        regions=study.regions,
    output:
        study.result("regions.gpkg"),
    log:
        study.log("write_geopackage"),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=15,
    message:
        "Writing the GeoPackage of {wildcards.scenario}"
    script:
        "../scripts/write_geopackage.py"
