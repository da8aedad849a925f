rule cells:
    """A plant for each weather cell, as a table, a GeoTIFF and a map."""
    localrule: True
    input:
        target_files(targets, "cells"),
        REPORT,


rule size_cells:
    input:
        plants=study.plants(),
        overlap=study.available,
        cells=study.cells,
    output:
        stored=study.stored("cells"),
        table=study.result("cells.csv"),
        raster=study.result("cells.tif"),
    log:
        study.log("size_cells"),
    params:
        settings=study.settings(stages.PLANTS),
        stamp=study.stamp(stages.PLANTS),
    threads: 8
    resources:
        mem_mb=lambda wildcards, threads: 1000 * threads,
        runtime=480,
    message:
        "Sizing a plant for each weather cell of {wildcards.scenario}"
    script:
        "../scripts/size_cells.py"


rule draw_cells:
    input:
        plants=study.plants(),
        cells=study.stored("cells"),
        outlines=study.outlines,
    output:
        study.result("maps/cells.{format}"),
    log:
        study.log("draw_cells_{format}"),
    params:
        settings=study.settings(stages.FIGURES),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=10,
    message:
        "Mapping the weather cells of {wildcards.scenario}"
    script:
        "../scripts/draw_cells.py"
