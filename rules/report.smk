from h2map.workflow import alternatives

stored_plants = alternatives.Alternatives(study)
stored_batches = batches_of(alternatives.WORK)


rule store_plants:
    """Plants for other rates, for the page. A new WACC table does not make them again."""
    input:
        profiles=study.profiles,
        tables=study.files(alternatives.STAGE),
        batches=stored_batches.files,
    output:
        stored_plants.path(),
    log:
        study.log("store_plants"),
    params:
        settings=study.settings(alternatives.STAGE),
        stamp=study.stamp(alternatives.STAGE),
        offsets=stored_plants.offsets,
        batches=stored_batches.folder,
    threads: 1
    resources:
        mem_mb=stored_batches.mem_mb,
        runtime=240,
    message:
        "Storing plants of {wildcards.scenario} for other rates"
    script:
        "../scripts/store_plants.py"


use rule store_plants as store_plants_batch with:
    output:
        temp(stored_batches.output),
    log:
        stored_batches.log,
    message:
        "Storing plants of {wildcards.scenario}, batch {wildcards.part} of {wildcards.parts}"


rule complete_chapter:
    """Marks an optional target as made with today's settings, so that the report keeps it."""
    localrule: True
    input:
        targets.chapter_files,
    output:
        touch(study.stored("{chapter}-{fingerprint}", suffix="done")),
    wildcard_constraints:
        chapter="[a-z_]+",
        fingerprint="[0-9a-f]+",
    message:
        "Finished {wildcards.chapter} of {wildcards.scenario}"


rule write_report:
    input:
        plants=[study.plants(scenario) for scenario in study.scenarios],
        outlines=[study.outlines({"scenario": scenario}) for scenario in study.scenarios],
        records=study.each("run.json"),
        alternatives=stored_plants.files,
        chapters=lambda _: targets.marks(report_outputs()),
    output:
        REPORT,
    log:
        study.log("write_report", scenario=None),
    params:
        settings=study.settings(stages.REPORT),
        scenarios=list(study.scenarios),
        chapters=lambda _: targets.chapters(report_outputs()),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=15,
    message:
        "Writing the report"
    script:
        "../scripts/write_report.py"
