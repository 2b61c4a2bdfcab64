#!/usr/bin/env bash
# Install Gazebo 11 into a private Debian 11 tree, the last release that packages it: setup.sh DIR
set -euo pipefail

root=$1
[[ -e $root/.complete ]] && exit 0
((EUID == 0)) || exec sudo env "DEBIAN_MIRROR=${DEBIAN_MIRROR:-}" "$0" "$@"

"$(dirname "$0")/../apt-install.sh" debootstrap iproute2
mkdir -p "$(dirname "$root")"
exec 9>"$root.lock"
flock 9
[[ -e $root/.complete ]] && exit 0

log=$root.log
trap 'tail -n 20 "$log" >&2; echo "the Gazebo set-up failed: see $log" >&2' ERR
echo "Installing Gazebo 11 in $root (1.2 GB, a few minutes, once)"

# An interrupted set-up starts again. Its mounts lived in a namespace of their own and are gone.
rm -rf --one-file-system "$root"
unshare --mount debootstrap --variant=minbase bullseye "$root" ${DEBIAN_MIRROR:+"$DEBIAN_MIRROR"} >"$log" 2>&1

echo '127.0.0.1 localhost' >"$root/etc/hosts"
printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d" # no package may start a service
chmod +x "$root/usr/sbin/policy-rc.d"
printf '%s\n' force-unsafe-io 'path-exclude=/usr/share/doc/*' 'path-exclude=/usr/share/man/*' \
  'path-exclude=/usr/share/locale/*' >"$root/etc/dpkg/dpkg.cfg.d/lean"

# debootstrap's own --include cannot resolve Gazebo's dependencies.
DEBIAN_FRONTEND=noninteractive LC_ALL=C chroot "$root" sh -ec \
  'apt-get update; apt-get install -y --no-install-recommends gazebo gazebo-plugin-base; apt-get clean' >>"$log" 2>&1
touch "$root/.complete"
