from h2map.workflow.drawing import compare_scenarios
from h2map.workflow.job import job

with job(snakemake) as config:
    compare_scenarios(config.maps, snakemake.input, snakemake.output, snakemake.params.scenarios)
