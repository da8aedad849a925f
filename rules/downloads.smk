# Downloads go to a cache that is no rule's output, so that Snakemake never deletes them.
# The rules only leave a receipt. They run on the login node, as compute nodes are often offline.
# Their regions are `ancient`, so that new code reruns no download. A new file of regions does.


rule download_boundaries:
    localrule: True
    output:
        touch("resources/regions/{key}/downloaded"),
    log:
        "logs/regions/{key}/download_boundaries.log",
    params:
        settings=study.settings(stages.REGIONS),
        downloads=study.downloads,
    message:
        "Downloading the boundaries"
    script:
        "../scripts/download_boundaries.py"


rule download_weather:
    localrule: True
    input:
        regions=ancient(study.regions),
    output:
        touch("resources/grid/{key}/downloaded"),
    log:
        "logs/grid/{key}/download_weather.log",
    params:
        settings=study.settings(stages.WEATHER_GRID),
        downloads=study.downloads,
        stamp=study.stamp(stages.REGIONS),
    message:
        "Downloading the weather"
    script:
        "../scripts/download_weather.py"
