# For any other batch system: set cluster-generic-submit-cmd to its command, such as
#   qsub -l mem={resources.mem_mb}mb -l walltime={resources.runtime}:00
# As it stands, it runs each job script on this machine, which is how the tests use it.
executor: cluster-generic
cluster-generic-submit-cmd: sh -c '"$0" >/dev/null 2>&1 & echo $!'
jobs: 2
latency-wait: 30
seconds-between-status-checks: 1
groups:
  [image=prepare, degrade=prepare, detect=prepare, prefilter=prepare, tune_parameters=prepare, solve=restore, score=restore]
group-components: [prepare=8, restore=4]
cores: 1
