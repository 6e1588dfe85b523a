"""What the rules need beside Snakemake: a process for each job, a receipt for each file, and a run's messages."""
