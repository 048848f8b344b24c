# Snakemake applies this profile by itself. The command line overrides it.
cores: all
scheduler: greedy
rerun-incomplete: true
