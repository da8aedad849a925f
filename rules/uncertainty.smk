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


move_batches = batches_of(uncertainty.MOVES)


rule vary_inputs:
    input:
        plants=study.plants(),
        profiles=study.profiles,
        batches=move_batches.files,
    output:
        stored=study.stored("sensitivity"),
        table=study.result("sensitivity.csv"),
    log:
        study.log("vary_inputs"),
    params:
        settings=study.settings(uncertainty.SENSITIVITY),
        stamp=study.stamp(uncertainty.SENSITIVITY),
        batches=move_batches.folder,
    threads: move_batches.threads
    resources:
        mem_mb=move_batches.mem_mb,
        runtime=240,
    message:
        "Moving each cost of {wildcards.scenario} down and up"
    script:
        "../scripts/vary_inputs.py"


use rule vary_inputs as vary_inputs_batch with:
    output:
        temp(move_batches.output),
    log:
        move_batches.log,
    message:
        "Moving the costs of {wildcards.scenario}, batch {wildcards.part} of {wildcards.parts}"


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


draw_batches = batches_of(uncertainty.DRAWS)


rule sample_costs:
    input:
        plants=study.plants(),
        profiles=study.profiles,
        batches=draw_batches.files,
    output:
        stored=study.stored("uncertainty"),
        table=study.result("uncertainty.csv"),
        draws=study.result("uncertainty_draws.csv"),
    log:
        study.log("sample_costs"),
    params:
        settings=study.settings(uncertainty.UNCERTAINTY),
        stamp=study.stamp(uncertainty.UNCERTAINTY),
        batches=draw_batches.folder,
    threads: draw_batches.threads
    resources:
        mem_mb=draw_batches.mem_mb,
        runtime=480,
    message:
        "Sizing the plants of {wildcards.scenario} for each draw"
    script:
        "../scripts/sample_costs.py"


use rule sample_costs as sample_costs_batch with:
    output:
        temp(draw_batches.output),
    log:
        draw_batches.log,
    message:
        "Sizing the draws of {wildcards.scenario}, batch {wildcards.part} of {wildcards.parts}"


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
