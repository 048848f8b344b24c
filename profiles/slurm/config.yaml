# Use with --workflow-profile slurm, after installing the extra `slurm`. docs/performance.md has the details.
executor: slurm
jobs: 50
local-cores: 2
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
# Shared file systems can be slow to show a file that another node wrote.
latency-wait: 60
# The executor's default, sacct, needs Slurm's accounting. Without that, it never sees a job end.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10
