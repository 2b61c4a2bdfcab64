#!/usr/bin/env bash
# Run a world in Gazebo 11, printing one line of true poses per update: run.sh DIR WORLD SEED
# DIR is the tree that setup.sh made. The world is paused until a line arrives on standard input,
# and everything ends when that closes. Gazebo gets namespaces of its own: no network but its own
# loopback, and no mount or process that outlives it.
set -euo pipefail

if [[ ${1:-} != --inside ]]; then
  as_root=()
  ((EUID == 0)) || as_root=(sudo)
  exec "${as_root[@]}" unshare --mount --net --pid --fork --kill-child "$0" --inside "$@"
fi
root=$2 world=$3 seed=$4

ip link set lo up
mount -t proc proc "$root/proc"
mount --rbind /dev "$root/dev"
mount -t tmpfs tmpfs "$root/tmp"
cp "$world" "$root/tmp/world.sdf"

gazebo() {
  env -i PATH=/usr/sbin:/usr/bin:/bin HOME=/tmp GAZEBO_MODEL_DATABASE_URI= GAZEBO_IP=127.0.0.1 IGN_IP=127.0.0.1 \
    GAZEBO_MASTER_URI=http://127.0.0.1:11345 GAZEBO_RESOURCE_PATH=/usr/share/gazebo-11 chroot "$root" "$@" </dev/null
}

topic=/gazebo/cave/pose/local/info
gazebo gzserver --pause --seed "$seed" /tmp/world.sdf >&2 &
server=$!
until [[ $(gazebo gz topic --list 2>/dev/null) == *"$topic"* ]]; do
  kill -0 "$server"
  sleep 0.5
done
gazebo stdbuf -oL gz topic --echo "$topic" --unformatted &
read -r _
gazebo gz world --pause 0 >&2
cat >/dev/null
