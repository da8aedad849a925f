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
