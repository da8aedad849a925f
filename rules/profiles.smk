rule overlay_cells:
    input:
        regions=study.regions,
        weather=study.weather,
    output:
        "resources/grid/{key}/overlap.parquet",
    log:
        "logs/grid/{key}/overlay_cells.log",
    params:
        settings=study.settings(stages.WEATHER_GRID),
        downloads=study.downloads,
        stamp=study.stamp(stages.WEATHER_GRID),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=20,
    message:
        "Finding the weather cells of each region"
    script:
        "../scripts/overlay_cells.py"


rule convert_weather:
    input:
        overlap=study.overlap,
        weather=study.weather,
        adjustment=lambda wildcards: bias.adjustment(study, wildcards),
    output:
        "resources/cells/{key}/part-{part}-of-{parts}.nc",
    log:
        "logs/cells/{key}/convert_weather_{part}_of_{parts}.log",
    params:
        settings=study.settings(stages.CELLS),
        downloads=study.downloads,
        stamp=study.stamp(stages.CELLS),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    message:
        "Turning weather into PV and wind output, part {wildcards.part} of {wildcards.parts}"
    script:
        "../scripts/convert_weather.py"


rule weight_profiles:
    input:
        regions=study.regions,
        overlap=study.available,
        cells=study.cells,
    output:
        "resources/profiles/{key}/weighted.parquet",
    log:
        "logs/profiles/{key}/weight_profiles.log",
    params:
        settings=study.settings(stages.PROFILES),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    message:
        "Weighting cells into a profile for each region"
    script:
        "../scripts/weight_profiles.py"


rule read_profiles:
    input:
        regions=study.regions,
        files=study.files(stages.USER_PROFILES),
        land=study.exclusions,
    output:
        "resources/profiles/{key}/read.parquet",
    log:
        "logs/profiles/{key}/read_profiles.log",
    params:
        settings=study.settings(stages.USER_PROFILES),
        stamp=study.stamp(stages.USER_PROFILES),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    message:
        "Reading the folder of profiles"
    script:
        "../scripts/read_profiles.py"
