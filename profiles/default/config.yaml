# Snakemake applies this profile by itself. The command line overrides it.
cores: all
scheduler: greedy
# After a killed run, the same command carries on. fertcast holds a lock of its own, which ends with the run.
rerun-incomplete: true
nolock: true
# A file with a new date and the same content reruns nothing, if it is no larger than this.
max-checksum-file-size: 1GB
# What each job asks of a cluster: megabytes and minutes, with room for a slow node.
default-resources:
  mem_mb: 1500
  runtime: 60
