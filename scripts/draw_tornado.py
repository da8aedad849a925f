from h2map.analyses.uncertainty.settings import UncertaintyConfig
from h2map.analyses.uncertainty.tornado import tornado_chart
from h2map.results.store import Results
from h2map.tables.stored import read_parquet
from h2map.workflow.job import job

with job(snakemake, UncertaintyConfig) as config:
    results, (table, _) = Results.read(snakemake.input.plants), read_parquet(snakemake.input.table)
    page = tornado_chart(results, table, config.sensitivity, config.maps)
    page.save(snakemake.output[0], config.maps.dpi)
