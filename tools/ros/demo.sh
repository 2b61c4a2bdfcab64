#!/usr/bin/env bash
# Run the simulated cave through the nodes as fast as they go: demo.sh OUT
set -euo pipefail

launch=(electroloc-launch)
if command -v ros2 >/dev/null && ros2 launch --help >/dev/null 2>&1; then
  launch=(ros2 launch)
fi
mkdir -p "$1"
"${launch[@]}" electroloc sim.launch.xml scenario:=cave rate:=0 out:="$1" 2>&1 | tee "$1/demo.log" |
  grep --line-buffered -vE 'parameters: |is not set|started with pid|finished cleanly' |
  sed -uE 's/\[INFO\] \[[0-9.]+\] //'
echo
echo "Open $(realpath -e "$1/latest_run/results/report.html") in a browser."
