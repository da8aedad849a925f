from h2map.analysis.uncertainty import draw, uncertainty_table
from h2map.figures.words import describe_ranges
from h2map.results.assumptions import Assumptions
from h2map.results.store import Results
from h2map.tables.stored import write_parquet
from h2map.workflow.job import job

with job(snakemake) as config:
    assumptions, draws = Assumptions.read(config), draw(config.uncertainty)
    table = uncertainty_table(assumptions, snakemake.input.profiles, draws, snakemake.threads)
    write_parquet(table, snakemake.output.stored, {"ranges": describe_ranges(config.uncertainty)})
    results = Results.read(snakemake.input.plants)
    results.publish(table, snakemake.output.table)
    results.publish(draws.to_frame(), snakemake.output.draws)
