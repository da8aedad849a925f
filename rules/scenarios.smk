rule compare_scenarios:
    input:
        plants=[study.plants(scenario) for scenario in study.scenarios],
        outlines=[study.outlines({"scenario": scenario}) for scenario in study.scenarios],
    output:
        table=study.overall("comparison.csv"),
        series=study.overall("comparison.png"),
        changes=study.each("maps/lcoh_change.png")[1:],
    log:
        study.log("compare_scenarios", scenario=None),
    params:
        settings=study.settings(stages.FIGURES),
        scenarios=list(study.scenarios),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    message:
        "Comparing the scenarios"
    script:
        "../scripts/compare_scenarios.py"
