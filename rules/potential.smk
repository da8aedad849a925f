rule measure_distances:
    input:
        regions=study.regions,
        overlap=study.overlap,
        layers=study.files(stages.DISTANCES),
    output:
        study.stored("distances"),
    log:
        study.log("measure_distances"),
    params:
        settings=study.settings(stages.DISTANCES),
        stamp=study.stamp(stages.DISTANCES),
    threads: 1
    resources:
        mem_mb=4000,
        runtime=60,
    message:
        "Measuring distances to roads and the grid for {wildcards.scenario}"
    script:
        "../scripts/measure_distances.py"


rule find_sites:
    input:
        plants=study.plants(),
        regions=study.regions,
        available=study.available,
        cells=study.cells,
        distances=study.distances,
        tables=study.files(stages.POTENTIAL),
    output:
        stored=study.stored("sites"),
        stored_summary=study.stored("site_summary"),
        sites=study.result("potential/sites.csv"),
        bands=study.result("potential/bands.csv"),
        summary=study.result("potential/summary.csv"),
    log:
        study.log("find_sites"),
    params:
        settings=study.settings(stages.POTENTIAL),
        stamp=study.stamp(stages.POTENTIAL),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=30,
    message:
        "Pricing the PV and wind sites of {wildcards.scenario}"
    script:
        "../scripts/find_sites.py"


rule size_pieces:
    input:
        regions=study.regions,
        available=study.available,
        cells=study.cells,
        tables=study.files(stages.PIECES),
    output:
        "resources/pieces/{key}/plants.parquet",
    log:
        "logs/pieces/{key}/size_pieces.log",
    params:
        settings=study.settings(stages.PIECES),
        stamp=study.stamp(stages.PIECES),
    threads: 8
    resources:
        mem_mb=lambda wildcards, threads: 1000 * threads,
        runtime=480,
    message:
        "Sizing a plant for each region's part of each weather cell"
    script:
        "../scripts/size_pieces.py"


rule scale_hydrogen:
    input:
        plants=study.plants(),
        available=study.available,
        pieces=lambda wildcards: study.shared("pieces", stages.PIECES, wildcards, "plants.parquet"),
    output:
        stored=study.stored("hydrogen_supply"),
        table=study.result("potential/hydrogen_supply.csv"),
    log:
        study.log("scale_hydrogen"),
    params:
        settings=study.settings(stages.PLANTS),
        stamp=study.stamp(stages.PLANTS),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Filling the land of {wildcards.scenario} with hydrogen plants"
    script:
        "../scripts/scale_hydrogen.py"


rule draw_potential:
    input:
        plants=study.plants(),
        sites=study.stored("sites"),
        summary=study.stored("site_summary"),
        hydrogen=study.stored("hydrogen_supply"),
        outlines=study.outlines,
    output:
        supply_pv=study.result("potential/supply_pv.{format}"),
        supply_wind=study.result("potential/supply_wind.{format}"),
        lcoe_pv=study.result("potential/lcoe_pv.{format}"),
        lcoe_wind=study.result("potential/lcoe_wind.{format}"),
        hydrogen=study.result("potential/hydrogen_supply.{format}"),
    log:
        study.log("draw_potential_{format}"),
    params:
        settings=study.settings(stages.FIGURES),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=15,
    message:
        "Drawing the supply curves and LCOE maps of {wildcards.scenario}"
    script:
        "../scripts/draw_potential.py"
