#!/usr/bin/env bash
# slurm.sh FILE [KEY=VALUE ...]: run FILE locally and through a real single-machine Slurm, and compare the tables.
#
#     sudo apt-get install slurmctld slurmd slurm-client munge iproute2
#     .venv/bin/pip install -e '.[slurm]'
#     sudo benchmarks/slurm.sh "$PWD/counties.csv" total=Sweden "females=$PWD/females.csv"
#
# The daemons live in private network, mount and process namespaces: they see only loopback, leave the
# machine's own Slurm settings alone, and end with this script. PYTHON names another interpreter.
set -euo pipefail

rates=$(realpath "${1:?Give a file of rates.}")
export PYTHON=${PYTHON:-$(cd "$(dirname "$0")/.." && pwd)/.venv/bin/python}
if [[ -z ${FERTCAST_PRIVATE:-} ]]; then
    FERTCAST_PRIVATE=1 exec unshare --net --mount --uts --pid --fork --mount-proc --kill-child bash "$0" "$rates" "${@:2}"
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
mkdir "$work"/{etc,state,spool,local,cluster}
ip link set lo up
# Slurm resolves names only on a machine with some address besides 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
hostname localhost

# The executor's inner srun loses SLURM_CONF, so the settings must be at the usual place.
mount --bind "$work/etc" /etc/slurm
cat >/etc/slurm/slurm.conf <<CONF
ClusterName=fertcast
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=8000
PartitionName=all Nodes=localhost Default=YES State=UP
CONF

(umask 077 && head -c 1024 /dev/urandom >"$work/munge.key")
munged --foreground --key-file "$work/munge.key" --socket "$work/munge.socket" --pid-file "$work/munge.pid" \
    --seed-file "$work/munge.seed" 2>"$work/munge.log" &
sleep 1
slurmctld -D >"$work/slurmctld.log" 2>&1 &
slurmd -D >"$work/slurmd.log" 2>&1 &
for _ in {1..15}; do
    [[ $(timeout 2 sinfo --noheader --format %T 2>/dev/null) == idle ]] && ready=1 && break
    sleep 1
done
[[ ${ready:-} ]] || { tail "$work"/*.log; echo "Slurm did not start." >&2; exit 1; }

settings=("${@:2}")
run() {
    (cd "$work/$1" && "$PYTHON" -m fertcast run "${@:2}" --config "rates=$rates" "${settings[@]}" >run.log 2>&1) ||
        { tail -40 "$work/$1/run.log"; exit 1; }
}
run local
run cluster --workflow-profile slurm

jobs=$(cat "$work"/cluster/.snakemake/log/*.log | grep -c "has been submitted with SLURM jobid")
diff --recursive --brief "$work/local/results/datasets" "$work/cluster/results/datasets"
echo "$jobs jobs ran through $(sinfo --version), and every table and figure is identical to the local run's."
