from h2map.profiles.adjustment import Adjustment
from h2map.workflow.job import job

with job(snakemake):
    Adjustment.read(snakemake.input[0]).publish(snakemake.output[0])
