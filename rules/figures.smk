rule draw_maps:
    input:
        plants=study.plants(),
        outlines=study.outlines,
    output:
        RESULTS + "/maps/lcoh.png",
        RESULTS + "/maps/lcoe.png",
    log:
        LOGS + "/draw_maps.log",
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


rule draw_atlas:
    input:
        plants=study.plants(),
        outlines=study.outlines,
    output:
        directory(RESULTS + "/atlas"),
    log:
        LOGS + "/draw_atlas.log",
    params:
        settings=study.settings(stages.ATLAS),
    threads: 4
    resources:
        mem_mb=lambda wildcards, threads: 700 * threads,
        runtime=60,
    message:
        "Drawing every map of {wildcards.scenario}"
    script:
        "../scripts/draw_atlas.py"


rule draw_charts:
    input:
        plants=study.plants(),
        network=study.charted_network,
    output:
        multiext(RESULTS + "/charts/countries", ".png", ".svg", ".pdf"),
        multiext(RESULTS + "/charts/ranking", ".png", ".svg", ".pdf"),
        multiext(RESULTS + "/charts/storage", ".png", ".svg", ".pdf"),
        multiext(RESULTS + "/charts/dispatch", ".png", ".svg", ".pdf"),
    log:
        LOGS + "/draw_charts.log",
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
