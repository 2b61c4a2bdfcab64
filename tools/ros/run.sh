#!/usr/bin/env bash
# Run a command with ROS 2 and this checkout's install space sourced: run.sh [--bare] COMMAND...
# A sourced ROS 2 is used as it is; otherwise the private one is. --bare leaves out the install space.
root=$(cd "$(dirname "$0")/../.." && pwd)

if [[ -z ${ROS_DISTRO:-} ]]; then
  private=${ENV_DIR:-${XDG_CACHE_HOME:-$HOME/.cache}/electroloc}/ros
  "$root/tools/ros/setup.sh" "$private" >&2 || exit
  # shellcheck source=/dev/null
  source "$private/setup.bash"
fi
if [[ ${1:-} == --bare ]]; then
  shift
else
  # shellcheck source=/dev/null
  source "$root/install/local_setup.bash" || { echo "run \`make ros\` first" >&2; exit 1; }
fi
exec "$@"
