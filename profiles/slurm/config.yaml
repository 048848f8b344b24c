# Use with --workflow-profile slurm, after installing the extra `slurm`. docs/performance.md has the details.
executor: slurm
jobs: 50
local-cores: 2
scheduler: greedy
rerun-incomplete: true
# Shared file systems can be slow to show a file that another node wrote.
latency-wait: 60
# The executor's default, sacct, needs Slurm's accounting. Without that, it never sees a job end.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10
