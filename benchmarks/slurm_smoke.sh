#!/usr/bin/env bash
# Run the smoke study through a throw-away single-node SLURM, and compare its scores with a local run's.
# Needs root, Debian's slurm-wlm, munge and iproute2, and hcbench[slurm] on PATH. The daemons live in a
# network namespace that has only loopback, and all their files are in a temporary folder.
set -euo pipefail

if [ "${1:-}" != inside ]; then
  exec unshare --net --mount "$0" inside
fi
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # or the resolver concludes that there is no IPv4

work=$(mktemp -d)
chmod 755 "$work"
daemons=()
finish() {
  status=$?
  [ "$status" = 0 ] || find "$work" -name "*.log" -not -path "*/local/*" -exec tail -v -n 15 {} +
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$work"
  exit "$status"
}
trap finish EXIT
mkdir "$work"/{etc,state,spool,local,cluster}

node=$(hostname -s)
# The plugin hides SLURM_CONF from its jobs. This mount is seen only by this script's processes.
mount --bind "$work/etc" /etc/slurm
cat >/etc/slurm/slurm.conf <<EOF
ClusterName=hcbench
SlurmctldHost=$node(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MinJobAge=43200
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=20000
PartitionName=main Nodes=ALL Default=YES State=UP
EOF

mungekey --create --keyfile "$work/munge.key"
munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
  --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" 2>"$work/munge.log" &
daemons+=($!)
sleep 1
for daemon in slurmctld slurmd; do
  "$daemon" -D >"$work/$daemon.log" 2>&1 &
  daemons+=($!)
done
timeout 60 bash -c 'until sinfo --noheader --format %T 2>/dev/null | grep -qx idle; do sleep 1; done'

study=(hcbench run tables --quiet rules --configfile config/smoke.yaml)
(cd "$work/local" && "${study[@]}")
# There is no accounting database here, so the plugin asks squeue, and does so more often than a real cluster likes.
(cd "$work/cluster" && "${study[@]}" --profile profiles/slurm --slurm-status-command squeue \
  --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2)

completed=$(squeue --noheader --states completed | wc -l)
python - "$work" "$completed" <<'EOF'
import sys

import pandas as pd

local, cluster = (pd.read_parquet(f"{sys.argv[1]}/{side}/results/tables/scores.parquet") for side in ("local", "cluster"))
pd.testing.assert_frame_equal(local, cluster, check_exact=True)
assert int(sys.argv[2]) > 0, "no job went through SLURM"
print(f"{sys.argv[2]} SLURM jobs completed; all {len(local):,} scores equal the local ones.")
EOF
