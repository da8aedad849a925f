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
    priority: 1  # with the check in PyPSA, before the shorter record and report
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
        outlines=study.outlines,
    output:
        multiext(study.result("charts/countries"), ".png", ".svg", ".pdf"),
        multiext(study.result("charts/ranking"), ".png", ".svg", ".pdf"),
        multiext(study.result("charts/storage"), ".png", ".svg", ".pdf"),
        multiext(study.result("charts/dispatch"), ".png", ".svg", ".pdf"),
    log:
        study.log("draw_charts"),
    params:
        settings=study.settings(stages.CHARTS),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=15,
    message:
        "Drawing the charts of {wildcards.scenario}"
    script:
        "../scripts/draw_charts.py"


weather_batches = batches_of(workload.WEATHER_PART)


rule size_weather_part:
    input:
        regions=study.regions,
        profiles=study.profiles,
        tables=study.files(stages.WEATHER_PART),
        batches=weather_batches.files,
    output:
        plants=study.stored("weather_part"),
        table=study.result("regions_weather.csv"),
    log:
        study.log("size_weather_part"),
    params:
        settings=study.settings(stages.WEATHER_PART),
        stamp=study.stamp(stages.WEATHER_PART),
        batches=weather_batches.folder,
    threads: weather_batches.threads
    resources:
        mem_mb=weather_batches.mem_mb,
        runtime=240,
    message:
        "Sizing the plants of {wildcards.scenario} with one WACC for all"
    script:
        "../scripts/size_weather_part.py"


use rule size_weather_part as size_weather_part_batch with:
    output:
        temp(weather_batches.output),
    log:
        weather_batches.log,
    message:
        "Sizing {wildcards.scenario} with one WACC, batch {wildcards.part} of {wildcards.parts}"


rule draw_weather_part:
    input:
        plants=study.stored("weather_part"),
        outlines=study.outlines,
    output:
        study.result("maps/lcoh_weather.{format}"),
    log:
        study.log("draw_weather_part_{format}"),
    params:
        settings=study.settings(stages.FIGURES),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=10,
    message:
        "Mapping the effect of weather alone on the cost in {wildcards.scenario}"
    script:
        "../scripts/draw_weather_part.py"
