#!/usr/bin/env bash
# Install the offline tool and the Python package in each documented way, and run their main job away from the checkout.
# The git URL gives the last commit, built without .cargo/config.toml: the portable build.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
archive=$checkout/$("$checkout/tools/release.sh")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

runs_its_main_job() {
  local root=$1 scenario=$2
  "$root/bin/electroloc" simulate "$scenario" --duration 60 --bag --out "$root/mission"
  "$root/bin/electroloc" solve "$root/mission" --out "$root/result" | tee "$root/said"
  grep -q 'stayed inside' "$root/said"
  test -s "$root/result/report.html"
}

mkdir archive
tar -C archive --strip-components 1 -xzf "$archive"
runs_its_main_job archive archive/config/scenarios/cave.yaml

cargo install --locked --root path --path "$checkout/crates/cli"
runs_its_main_job path cave

cargo install --locked --root git --git "file://$checkout" electroloc
runs_its_main_job git cave
echo "all three installations of the command work"

"$checkout/tests/python/install.sh" "$scratch/archive/bin/electroloc"
