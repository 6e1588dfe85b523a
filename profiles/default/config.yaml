# Snakemake reads this by itself, from beside the Snakefile.
keep-going: true
rerun-incomplete: true
# The workflow takes a lock of its own, which the operating system frees if the run is killed.
nolock: true
scheduler: greedy
