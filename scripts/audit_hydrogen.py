from h2map.analyses.finance.price_audit import write_plant_audit
from h2map.analyses.finance.settings import FinanceConfig
from h2map.economics.cost_table import read_costs
from h2map.results.store import Results
from h2map.tables.stored import read_parquet
from h2map.workflow.job import job

with job(snakemake, FinanceConfig) as config:
    results, (table, _) = Results.read(snakemake.input.plants), read_parquet(snakemake.input.table)
    region, costs = snakemake.wildcards.region, read_costs(config.costs, config.layout)
    settings = config.finance.hydrogen
    write_plant_audit(
        results, table, region, costs, settings, snakemake.output[0], config.financing
    )
