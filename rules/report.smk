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
