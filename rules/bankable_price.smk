from h2map.analyses.finance import target as finance


rule finance_hydrogen:
    input:
        plants=study.plants(),
    output:
        stored=study.stored("bankable_price"),
        table=study.result("finance/hydrogen.csv"),
    log:
        study.log("finance_hydrogen"),
    params:
        settings=study.settings(finance.BANKABLE_PRICE),
        stamp=study.stamp(finance.BANKABLE_PRICE),
    threads: 4
    resources:
        mem_mb=lambda wildcards, threads: 700 * threads,
        runtime=60,
    message:
        "Finding the bankable price of hydrogen in {wildcards.scenario}"
    script:
        "../scripts/finance_hydrogen.py"


rule draw_bankable_price:
    input:
        plants=study.plants(),
        table=study.stored("bankable_price"),
        outlines=study.outlines,
    output:
        price=study.result("finance/hydrogen.{format}"),
        build_up=study.result("finance/hydrogen_build_up.{format}"),
        support=study.result("finance/hydrogen_support.{format}"),
    log:
        study.log("draw_bankable_price_{format}"),
    params:
        settings=study.settings(stages.FIGURES),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=10,
    message:
        "Mapping the bankable price of hydrogen in {wildcards.scenario}"
    script:
        "../scripts/draw_bankable_price.py"


rule audit_hydrogen:
    input:
        plants=study.plants(),
        table=study.stored("bankable_price"),
    output:
        study.result("finance/hydrogen_cashflows/{region}.xlsx"),
    log:
        study.log("audit_hydrogen/{region}"),
    params:
        settings=study.settings(finance.BANKABLE_PRICE),
        stamp=study.stamp(finance.BANKABLE_PRICE),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Writing the cash flow of the hydrogen plant of {wildcards.region}"
    script:
        "../scripts/audit_hydrogen.py"
