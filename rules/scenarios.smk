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


rule draw_cost_years:
    input:
        [study.plants(scenario) for scenario in study.cost_years().values()],
    output:
        study.overall("cost_years.png"),
    log:
        study.log("draw_cost_years", scenario=None),
    params:
        settings=study.settings(stages.FIGURES),
        sets=list(study.cost_years()),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=10,
    message:
        "Drawing the cost over the years"
    script:
        "../scripts/draw_cost_years.py"
