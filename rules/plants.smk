plant_batches = batches_of(workload.PLANTS)


rule size_plants:
    input:
        regions=study.regions,
        profiles=study.profiles,
        tables=study.files(stages.PLANTS),
        batches=plant_batches.files,
    output:
        plants=study.plants(),
        regions=study.result("regions.csv"),
        countries=study.result("countries.csv"),
    log:
        study.log("size_plants"),
    params:
        settings=study.settings(stages.PLANTS),
        stamp=study.stamp(stages.PLANTS),
        batches=plant_batches.folder,
        unsolved_runs=ledger.unsolved_runs,
    threads: plant_batches.threads
    resources:
        mem_mb=plant_batches.mem_mb,
        runtime=240,
    message:
        "Sizing the plants of {wildcards.scenario}"
    script:
        "../scripts/size_plants.py"


use rule size_plants as size_plants_batch with:
    output:
        temp(plant_batches.output),
    log:
        plant_batches.log,
    message:
        "Sizing the plants of {wildcards.scenario}, batch {wildcards.part} of {wildcards.parts}"


year_batches = batches_of(workload.YEARS)


rule size_years:
    input:
        plants=study.plants(),
        profiles=study.profiles,
        batches=year_batches.files,
    output:
        study.result("years.csv"),
    log:
        study.log("size_years"),
    params:
        settings=study.settings(stages.PLANTS),
        stamp=study.stamp(stages.PLANTS),
        batches=year_batches.folder,
    threads: year_batches.threads
    resources:
        mem_mb=year_batches.mem_mb,
        runtime=240,
    message:
        "Sizing the plants of {wildcards.scenario} for each year on its own"
    script:
        "../scripts/size_years.py"


use rule size_years as size_years_batch with:
    output:
        temp(year_batches.output),
    log:
        year_batches.log,
    message:
        "Sizing each year of {wildcards.scenario}, batch {wildcards.part} of {wildcards.parts}"


rule dispatch_cheapest:
    input:
        plants=study.plants(),
        profiles=study.profiles,
    output:
        study.result("network.nc"),
    log:
        study.log("dispatch_cheapest"),
    params:
        settings=study.settings(stages.PLANTS),
        stamp=study.stamp(stages.PLANTS),
    priority: 1
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    message:
        "Checking the cheapest plant of {wildcards.scenario} in PyPSA"
    script:
        "../scripts/dispatch_plant.py"


use rule dispatch_cheapest as dispatch_region with:
    output:
        study.result("networks/{region}.nc"),
    log:
        study.log("dispatch_region/{region}"),
    message:
        "Dispatching the plant of {wildcards.region} in PyPSA"


rule verify_plants:
    input:
        plants=study.plants(),
        profiles=study.profiles,
    output:
        study.result("verify.csv"),
    log:
        study.log("verify_plants"),
    params:
        settings=study.settings(stages.VERIFY),
        stamp=study.stamp(stages.VERIFY),
    threads: 4
    resources:
        mem_mb=lambda wildcards, threads: 1500 * threads,
        runtime=120,
    message:
        "Solving a sample of {wildcards.scenario} again with the method lp"
    script:
        "../scripts/verify_plants.py"


rule record_run:
    localrule: True
    input:
        plants=study.plants(),
        regions=study.regions,
    output:
        study.result("run.json"),
    log:
        study.log("record_run"),
    params:
        settings=study.settings(study.everything),
        stamp=study.stamp(study.everything),
        out_of_date=ledger.out_of_date,
    message:
        "Recording the inputs and settings of {wildcards.scenario}"
    script:
        "../scripts/record_run.py"
