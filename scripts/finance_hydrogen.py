from h2map.economics.costs import read_costs
from h2map.finance.offtake import offtake_table
from h2map.results.store import Results
from h2map.tables.stored import write_parquet
from h2map.workflow.job import job

with job(snakemake) as config:
    results, settings = Results.read(snakemake.input.plants), config.finance.hydrogen
    table = offtake_table(results.table, read_costs(config.costs), settings, snakemake.threads)
    write_parquet(table, snakemake.output.stored, {"settings": settings.model_dump(mode="json")})
    results.publish(table, snakemake.output.table)
