usage:
  mandatory-flags:
    desc: >-
      The jobs run in Snakemake's own environment, so first create that from environment.yml, or install this
      repository with pip. For a quick offline trial, add `--config smoke=1`.
  software-stack-deployment:
    conda: false
    apptainer: false
    apptainer+conda: false
  report: true
