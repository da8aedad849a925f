rule finance_hydrogen:
    input:
        plants=study.plants(),
    output:
        stored=study.stored("offtake"),
        table=study.result("finance/hydrogen.csv"),
    log:
        study.log("finance_hydrogen"),
    params:
        settings=study.settings(stages.OFFTAKE),
        stamp=study.stamp(stages.OFFTAKE),
    threads: 4
    resources:
        mem_mb=lambda wildcards, threads: 700 * threads,
        runtime=60,
    message:
        "Finding the bankable price of hydrogen in {wildcards.scenario}"
    script:
        "../scripts/finance_hydrogen.py"


rule draw_offtake:
    input:
        plants=study.plants(),
        table=study.stored("offtake"),
        outlines=study.outlines,
    output:
        price=study.result("finance/hydrogen.{format}"),
        support=study.result("finance/hydrogen_support.{format}"),
    log:
        study.log("draw_offtake_{format}"),
    params:
        settings=study.settings(stages.FIGURES),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=10,
    message:
        "Mapping the bankable price of hydrogen in {wildcards.scenario}"
    script:
        "../scripts/draw_offtake.py"


rule audit_hydrogen:
    input:
        plants=study.plants(),
        table=study.stored("offtake"),
    output:
        study.result("finance/hydrogen_cashflows/{region}.xlsx"),
    log:
        study.log("audit_hydrogen/{region}"),
    params:
        settings=study.settings(stages.OFFTAKE),
        stamp=study.stamp(stages.OFFTAKE),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Writing the cash flow of the hydrogen plant of {wildcards.region}"
    script:
        "../scripts/audit_hydrogen.py"
