# snakemake --profile profiles/slurm    (needs the `slurm` extra; see docs/study.md)
executor: slurm
jobs: 50
latency-wait: 60
retries: 1
# Name your account and partition here if the cluster's defaults do not serve:
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
