from h2map.analyses.cells import target as cells


rule cells:
    """A plant for each weather cell, as a table, a GeoTIFF and a map."""
    localrule: True
    input:
        target_files(targets, "cells"),
        REPORT,


cell_batches = batches_of(cells.SIZING)


rule size_cells:
    input:
        plants=study.plants(),
        overlap=study.available,
        cells=study.cells,
        batches=cell_batches.files,
    output:
        stored=study.stored("cells"),
        table=study.result("cells.csv"),
        by_country=study.result("cells_by_country.csv"),
        raster=study.result("cells.tif"),
    log:
        study.log("size_cells"),
    params:
        settings=study.settings(stages.PLANTS),
        stamp=study.stamp(stages.PLANTS),
        batches=cell_batches.folder,
    threads: cell_batches.threads
    resources:
        mem_mb=cell_batches.mem_mb,
        runtime=480,
    message:
        "Sizing a plant for each weather cell of {wildcards.scenario}"
    script:
        "../scripts/size_cells.py"


use rule size_cells as size_cells_batch with:
    output:
        temp(cell_batches.output),
    log:
        cell_batches.log,
    message:
        "Sizing the cells of {wildcards.scenario}, batch {wildcards.part} of {wildcards.parts}"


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
