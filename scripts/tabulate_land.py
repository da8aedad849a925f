from h2map.analyses.potential.land_table import land_table
from h2map.results.store import Results
from h2map.tables.stored import read_parquet
from h2map.workflow.job import job

with job(snakemake):
    given = snakemake.input
    results, (pieces, _) = Results.read(given.plants), read_parquet(given.available)
    removed = read_parquet(given.removed[0])[0] if given.removed else None
    results.publish(land_table(pieces, removed, results.table), snakemake.output[0])
