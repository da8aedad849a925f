rule download_land:
    localrule: True
    input:
        regions=study.regions,
    output:
        touch("resources/land/{key}/downloaded"),
    log:
        "logs/land/{key}/download_land.log",
    params:
        settings=study.settings(stages.LAND),
        downloads=study.downloads,
    message:
        "Downloading land cover and elevation"
    script:
        "../scripts/download_land.py"


rule exclude_land:
    input:
        regions=study.regions,
        overlap=study.overlap,
        files=study.files(stages.LAND),
        downloaded=study.land_downloads,
    output:
        available="resources/land/{key}/available.parquet",
        removed="resources/land/{key}/removed.parquet",
    log:
        "logs/land/{key}/exclude_land.log",
    params:
        settings=study.settings(stages.LAND),
        downloads=study.downloads,
        stamp=study.stamp(stages.LAND),
    # More workers would take the job past 2 GB.
    threads: 2
    resources:
        mem_mb=2000,
        runtime=120,
    message:
        "Finding the land that PV and wind may use"
    script:
        "../scripts/exclude_land.py"


rule tabulate_land:
    input:
        plants=study.plants(),
        available=study.available,
        removed=study.removed_land,
    output:
        study.result("potential/land.csv"),
    log:
        study.log("tabulate_land"),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Summing the available land of {wildcards.scenario}"
    script:
        "../scripts/tabulate_land.py"


rule draw_land:
    input:
        plants=study.plants(),
        available=study.available,
        outlines=study.outlines,
    output:
        study.result("potential/land.{format}"),
    log:
        study.log("draw_land_{format}"),
    params:
        settings=study.settings(stages.FIGURES),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=10,
    message:
        "Mapping the available land of {wildcards.scenario}"
    script:
        "../scripts/draw_land.py"
