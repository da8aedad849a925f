from h2map.analyses.finance.bankable_price import bankable_price_table
from h2map.analyses.finance.settings import FinanceConfig
from h2map.economics.cost_table import read_costs
from h2map.results.store import Results
from h2map.tables.stored import write_parquet
from h2map.workflow.job import job

with job(snakemake, FinanceConfig) as config:
    results, settings = Results.read(snakemake.input.plants), config.finance.hydrogen
    costs, financing = read_costs(config.costs, config.layout), config.financing
    table = bankable_price_table(
        results.table, costs, settings, snakemake.threads, financing=financing
    )
    notes = {
        "settings": settings.model_dump(mode="json"),
        "financing": financing.model_dump(mode="json"),
    }
    write_parquet(table, snakemake.output.stored, notes)
    results.publish(table, snakemake.output.table)
