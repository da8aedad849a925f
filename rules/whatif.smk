from h2map.analyses.whatif import target as whatif


rule whatif:
    """Sliders for each part's CAPEX in the report, and WACC fields for any kind of plant."""
    localrule: True
    input:
        target_files(targets, "whatif"),
        REPORT,


whatif_batches = batches_of(whatif.WORK)


rule store_whatif:
    input:
        profiles=study.profiles,
        tables=study.files(whatif.STAGE),
        batches=whatif_batches.files,
    output:
        study.result(whatif.PLANTS_FILE),
    log:
        study.log("store_whatif"),
    params:
        settings=study.settings(whatif.STAGE),
        stamp=study.stamp(whatif.STAGE),
        offsets=stored_plants.offsets,
        batches=whatif_batches.folder,
    threads: whatif_batches.threads
    resources:
        mem_mb=whatif_batches.mem_mb,
        runtime=480,
    message:
        "Storing plants of {wildcards.scenario} for other costs"
    script:
        "../scripts/store_whatif.py"


use rule store_whatif as store_whatif_batch with:
    output:
        temp(whatif_batches.output),
    log:
        whatif_batches.log,
    message:
        "Storing plants of {wildcards.scenario}, batch {wildcards.part} of {wildcards.parts}"
