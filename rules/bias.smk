# These rules run only with `bias` or `wind.turbine: by-class`. Both need each cell's means over
# all hours before any hour can be converted, so the weather is read twice.


rule download_wind_atlas:
    localrule: True
    input:
        regions=ancient(study.regions),
    output:
        touch("resources/cells/{key}/atlas-downloaded"),
    log:
        "logs/cells/{key}/download_wind_atlas.log",
    params:
        settings=study.settings(stages.CELLS),
        downloads=study.downloads,
        stamp=study.stamp(stages.REGIONS),
    message:
        "Downloading the Global Wind Atlas"
    script:
        "../scripts/download_wind_atlas.py"


rule measure_cells:
    input:
        overlap=study.overlap,
        weather=study.weather,
    output:
        "resources/means/{key}/part-{part}-of-{parts}.parquet",
    log:
        "logs/means/{key}/measure_cells_{part}_of_{parts}.log",
    params:
        settings=study.settings(stages.MEANS),
        downloads=study.downloads,
        stamp=study.stamp(stages.MEANS),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    message:
        "Finding the mean PV output and wind speed, part {wildcards.part} of {wildcards.parts}"
    script:
        "../scripts/measure_cells.py"


rule adjust_cells:
    input:
        regions=study.regions,
        overlap=study.overlap,
        means=lambda wildcards: bias.means(study, wildcards),
        files=study.files(stages.CELLS),
        receipt=lambda wildcards: bias.receipt(study, wildcards),
    output:
        "resources/cells/{key}/adjustment.parquet",
    log:
        "logs/cells/{key}/adjust_cells.log",
    params:
        settings=study.settings(stages.CELLS),
        downloads=study.downloads,
        stamp=study.stamp(stages.CELLS),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    message:
        "Finding each cell's bias factors and turbine"
    script:
        "../scripts/adjust_cells.py"


rule report_bias:
    localrule: True
    input:
        lambda wildcards: study.shared("cells", stages.CELLS, wildcards, "adjustment.parquet"),
    output:
        study.result("bias.csv"),
    log:
        study.log("report_bias"),
    message:
        "Listing the bias factors and turbines of {wildcards.scenario}"
    script:
        "../scripts/report_bias.py"
