rule download_land:
    localrule: True
    input:
        regions=ancient(study.regions),
    output:
        touch("resources/land/{key}/downloaded"),
    log:
        "logs/land/{key}/download_land.log",
    params:
        settings=study.settings(stages.LAND),
        downloads=study.downloads,
        stamp=study.stamp(stages.REGIONS),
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
