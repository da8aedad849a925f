rule size_cells:
    input:
        plants=study.plants(),
        overlap=study.available,
        cells=study.cells,
    output:
        stored=study.stored("cells"),
        table=RESULTS + "/cells.csv",
        raster=RESULTS + "/cells.tif",
    log:
        LOGS + "/size_cells.log",
    params:
        settings=study.settings(stages.PLANTS),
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
        RESULTS + "/maps/cells.{format}",
    log:
        LOGS + "/draw_cells_{format}.log",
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
