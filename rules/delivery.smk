from h2map.analyses.delivery import target as delivery


rule delivery:
    """The cost from each region to each market, and the gap to fossil fuels."""
    localrule: True
    input:
        target_files(targets, "delivery"),
        REPORT,


rule find_chains:
    input:
        plants=study.plants(),
        outlines=study.outlines,
    output:
        stored=study.stored("deliveries"),
        delivery=study.result("delivery/delivery.csv"),
        gap=study.result("delivery/gap.csv"),
        cheapest=study.result("delivery/cheapest.csv"),
        limits=study.result("delivery/limits.csv"),
    log:
        study.log("find_chains"),
    params:
        settings=study.settings(delivery.DELIVERY),
        stamp=study.stamp(delivery.DELIVERY),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=30,
    message:
        "Finding the cheapest chains to the markets of {wildcards.scenario}"
    script:
        "../scripts/find_chains.py"


rule draw_delivery:
    input:
        plants=study.plants(),
        deliveries=study.stored("deliveries"),
        outlines=study.outlines,
    output:
        routes=study.result("delivery/routes.{format}"),
        breakdown=study.result("delivery/breakdown.{format}"),
        gap=study.result("delivery/gap.{format}"),
    log:
        study.log("draw_delivery_{format}"),
    params:
        settings=study.settings(stages.FIGURES),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=10,
    message:
        "Drawing the delivery of {wildcards.scenario}"
    script:
        "../scripts/draw_delivery.py"


rule compare_carriers:
    input:
        plants=[study.plants(scenario) for scenario in study.scenarios],
        deliveries=[study.stored("deliveries", scenario) for scenario in study.scenarios],
        outlines=study.outlines,
    output:
        table=study.overall("carriers.csv"),
        maps=study.overall("carriers.png"),
    log:
        study.log("compare_carriers", scenario=None),
    params:
        settings=study.settings(stages.FIGURES),
        scenarios=list(study.scenarios),
    threads: 1
    resources:
        mem_mb=1500,
        runtime=10,
    message:
        "Comparing the carriers"
    script:
        "../scripts/compare_carriers.py"
