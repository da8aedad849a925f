from functools import partial

from h2map.analyses.potential import target as potential


rule potential:
    """Available land, technical potential and supply curves, for power and for hydrogen."""
    localrule: True
    input:
        target_files(targets, "potential"),
        REPORT,


rule measure_distances:
    input:
        regions=study.regions,
        overlap=study.overlap,
        layers=study.files(potential.DISTANCES),
    output:
        study.stored("distances"),
    log:
        study.log("measure_distances"),
    params:
        settings=study.settings(potential.DISTANCES),
        stamp=study.stamp(potential.DISTANCES),
    threads: 1
    resources:
        mem_mb=4000,
        runtime=60,
    message:
        "Measuring distances to roads and the power grid for {wildcards.scenario}"
    script:
        "../scripts/measure_distances.py"


rule find_plots:
    input:
        plants=study.plants(),
        regions=study.regions,
        available=study.available,
        cells=study.cells,
        distances=partial(potential.distances, study),
        tables=study.files(potential.POTENTIAL),
    output:
        stored=study.stored("plots"),
        stored_summary=study.stored("plot_summary"),
        plots=study.result("potential/sites.csv"),
        bands=study.result("potential/bands.csv"),
        summary=study.result("potential/summary.csv"),
    log:
        study.log("find_plots"),
    params:
        settings=study.settings(potential.POTENTIAL),
        stamp=study.stamp(potential.POTENTIAL),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=30,
    message:
        "Pricing the PV and wind plots of {wildcards.scenario}"
    script:
        "../scripts/find_plots.py"


piece_batches = batches_of(potential.SIZING)


rule size_pieces:
    input:
        regions=study.regions,
        available=study.available,
        cells=study.cells,
        tables=study.files(potential.PIECES),
        batches=piece_batches.files,
    output:
        "resources/pieces/{key}/steps.parquet",
    log:
        "logs/pieces/{key}/size_pieces.log",
    params:
        settings=study.settings(potential.PIECES),
        stamp=study.stamp(potential.PIECES),
        batches=piece_batches.folder,
    threads: piece_batches.threads
    resources:
        mem_mb=piece_batches.mem_mb,
        runtime=480,
    message:
        "Filling each region's part of each weather cell with hydrogen plants"
    script:
        "../scripts/size_pieces.py"


use rule size_pieces as size_pieces_batch with:
    output:
        temp(piece_batches.output),
    log:
        piece_batches.log,
    message:
        "Sizing the regions' parts of cells, batch {wildcards.part} of {wildcards.parts}"


rule scale_hydrogen:
    input:
        plants=study.plants(),
        available=study.available,
        pieces=partial(potential.piece_plants, study),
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
        "Summing the hydrogen supply of {wildcards.scenario}"
    script:
        "../scripts/scale_hydrogen.py"


rule draw_potential:
    input:
        plants=study.plants(),
        plots=study.stored("plots"),
        summary=study.stored("plot_summary"),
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
