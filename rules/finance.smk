from h2map.analyses.finance import target as finance


rule finance:
    """Project finance and risk, for PV and wind projects and for hydrogen plants."""
    localrule: True
    input:
        target_files(targets, "finance"),
        REPORT,


rule finance_plots:
    input:
        plants=study.plants(),
        plots=study.stored("plots"),
        summary=study.stored("plot_summary"),
        cells=study.cells,
        tables=study.files(finance.FINANCE),
    output:
        stored_plots=study.stored("finance_plots"),
        stored_risk=study.stored("finance_risk"),
        stored_policies=study.stored("finance_policies"),
        stored_sensitivity=study.stored("finance_sensitivity"),
        plots=study.result("finance/sites.csv"),
        risk=study.result("finance/risk.csv"),
        potential=study.result("finance/potential.csv"),
        thresholds=study.result("finance/thresholds.csv"),
        policies=study.result("finance/policies.csv"),
        sensitivity=study.result("finance/sensitivity.csv"),
    log:
        study.log("finance_plots"),
    params:
        settings=study.settings(finance.FINANCE),
        stamp=study.stamp(finance.FINANCE),
    threads: 8
    resources:
        mem_mb=lambda wildcards, threads: 600 + 400 * threads,
        runtime=120,
    message:
        "Financing the PV and wind plots of {wildcards.scenario}"
    script:
        "../scripts/finance_plots.py"


rule draw_finance:
    input:
        plants=study.plants(),
        plots=study.stored("plots"),
        financed=study.stored("finance_plots"),
        risk=study.stored("finance_risk"),
        policies=study.stored("finance_policies"),
        sensitivity=study.stored("finance_sensitivity"),
        outlines=study.outlines,
    output:
        bankable=study.result("finance/bankable.{format}"),
        policies=study.result("finance/policies.{format}"),
        sensitivity=study.result("finance/sensitivity.{format}"),
        risk=study.result("finance/risk.{format}"),
    log:
        study.log("draw_finance_{format}"),
    params:
        settings=study.settings(stages.FIGURES),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=15,
    message:
        "Drawing the bankable plots and the risks of {wildcards.scenario}"
    script:
        "../scripts/draw_finance.py"


rule export_cashflow:
    input:
        plants=study.plants(),
        plots=study.stored("plots"),
        cells=study.cells,
        tables=study.files(finance.FINANCE),
    output:
        study.result("finance/cashflows/{site}.xlsx"),
    log:
        study.log("export_cashflow_{site}"),
    wildcard_constraints:
        site="[^/]+",
    params:
        settings=study.settings(finance.FINANCE),
        stamp=study.stamp(finance.FINANCE),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Writing the cash flow of {wildcards.site}"
    script:
        "../scripts/export_cashflow.py"
