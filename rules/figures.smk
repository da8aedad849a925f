rule draw_maps:
    input:
        plants=study.plants(),
        outlines=study.outlines,
    output:
        study.result("maps/lcoh.png"),
        study.result("maps/lcoe.png"),
    log:
        study.log("draw_maps"),
    params:
        settings=study.settings(stages.FIGURES),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=15,
    message:
        "Drawing the maps of {wildcards.scenario}"
    script:
        "../scripts/draw_maps.py"


rule draw_map_set:
    input:
        plants=study.plants(),
        outlines=study.outlines,
    output:
        directory(study.result("atlas")),
    log:
        study.log("draw_map_set"),
    params:
        settings=study.settings(stages.MAP_SET),
    threads: 4
    resources:
        mem_mb=lambda wildcards, threads: 700 * threads,
        runtime=60,
    message:
        "Drawing every map of {wildcards.scenario}"
    script:
        "../scripts/draw_map_set.py"


rule draw_charts:
    input:
        plants=study.plants(),
        network=study.charted_network,
    output:
        multiext(study.result("charts/countries"), ".png", ".svg", ".pdf"),
        multiext(study.result("charts/ranking"), ".png", ".svg", ".pdf"),
        multiext(study.result("charts/storage"), ".png", ".svg", ".pdf"),
        multiext(study.result("charts/dispatch"), ".png", ".svg", ".pdf"),
    log:
        study.log("draw_charts"),
    params:
        settings=study.settings(stages.FIGURES),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=15,
    message:
        "Drawing the charts of {wildcards.scenario}"
    script:
        "../scripts/draw_charts.py"
