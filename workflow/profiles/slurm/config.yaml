# restore reproduce -- --profile slurm [--default-resources slurm_account=NAME slurm_partition=NAME]
executor: slurm
jobs: 100
latency-wait: 30
# Small jobs share a submission, in which they take turns on one core.
groups:
  [image=prepare, degrade=prepare, detect=prepare, prefilter=prepare, tune_parameters=prepare, solve=restore, score=restore]
group-components: [prepare=8, restore=4]
cores: 1
