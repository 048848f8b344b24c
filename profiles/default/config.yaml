# Snakemake applies this profile by itself.
scheduler: greedy
rerun-incomplete: true
default-resources:
  mem_mb: 1000
  runtime: 10
