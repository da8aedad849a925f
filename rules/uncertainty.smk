from h2map.analyses.uncertainty import target as uncertainty


rule sensitivity:
    """Each cost and the WACC moved down and up, as a table and a tornado chart."""
    localrule: True
    input:
        target_files(targets, "sensitivity"),
        REPORT,


rule uncertainty:
    """Percentiles of the LCOH over seeded draws, as a table and a map."""
    localrule: True
    input:
        target_files(targets, "uncertainty"),
        REPORT,


rule vary_inputs:
    input:
        plants=study.plants(),
        profiles=study.profiles,
    output:
        stored=study.stored("sensitivity"),
        table=study.result("sensitivity.csv"),
    log:
        study.log("vary_inputs"),
    params:
        settings=study.settings(uncertainty.SENSITIVITY),
        stamp=study.stamp(uncertainty.SENSITIVITY),
    threads: 8
    resources:
        mem_mb=lambda wildcards, threads: 1000 * threads,
        runtime=240,
    message:
        "Moving each cost of {wildcards.scenario} down and up"
    script:
        "../scripts/vary_inputs.py"


rule draw_tornado:
    input:
        plants=study.plants(),
        table=study.stored("sensitivity"),
    output:
        study.result("charts/sensitivity.{format}"),
    log:
        study.log("draw_tornado_{format}"),
    params:
        settings=study.settings(uncertainty.TORNADO),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Drawing the tornado chart of {wildcards.scenario}"
    script:
        "../scripts/draw_tornado.py"


rule sample_costs:
    input:
        plants=study.plants(),
        profiles=study.profiles,
    output:
        stored=study.stored("uncertainty"),
        table=study.result("uncertainty.csv"),
        draws=study.result("uncertainty_draws.csv"),
    log:
        study.log("sample_costs"),
    params:
        settings=study.settings(uncertainty.UNCERTAINTY),
        stamp=study.stamp(uncertainty.UNCERTAINTY),
    threads: 8
    resources:
        mem_mb=lambda wildcards, threads: 1000 * threads,
        runtime=480,
    message:
        "Sizing the plants of {wildcards.scenario} for each draw"
    script:
        "../scripts/sample_costs.py"


rule draw_uncertainty:
    input:
        plants=study.plants(),
        table=study.stored("uncertainty"),
        outlines=study.outlines,
    output:
        study.result("maps/uncertainty.{format}"),
    log:
        study.log("draw_uncertainty_{format}"),
    params:
        settings=study.settings(stages.FIGURES),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=10,
    message:
        "Mapping the uncertainty of {wildcards.scenario}"
    script:
        "../scripts/draw_uncertainty.py"
