# snakemake --profile envs/slurm
# Needs: pip install snakemake-executor-plugin-slurm. Each rule states its threads, memory and time.
executor: slurm
jobs: 50
cores: 200
local-cores: 2
latency-wait: 60
slurm-init-seconds-before-status-checks: 10 # most jobs take seconds
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
