rule build_regions:
    input:
        study.boundaries,
    output:
        regions="resources/regions/{key}/regions.parquet",
        outlines="resources/regions/{key}/outlines.parquet",
    log:
        "logs/regions/{key}/build_regions.log",
    params:
        settings=study.settings(stages.REGIONS),
        downloads=study.downloads,
        stamp=study.stamp(stages.REGIONS),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=20,
    message:
        "Preparing the regions"
    script:
        "../scripts/build_regions.py"
