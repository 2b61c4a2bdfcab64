#!/usr/bin/env bash
# Lint everything that needs no ROS: lint.sh FOLDER_WITH_THE_PYTHON_LINTERS
set -euo pipefail
cd "$(dirname "$0")/.."
bin=$1

cargo fmt --all --check
cargo clippy --locked --all-targets -- -D warnings
cargo clippy --locked --package electroloc-python -- -D warnings
"$bin/ruff" check .
"$bin/ruff" format --check .
find tools -name '*.py' -print0 | xargs -0 -r "$bin/mypy"
"$bin/mypy" python/electroloc python/examples
# From inside, so that neither that folder nor the runner is taken for ROS's package `launch`.
(cd launch && "$bin/mypy" --config-file ../mypy.ini --cache-dir /dev/null ./*.py)
find tools tests nodes .ci \( -name '*.sh' -o -path .ci/run \) -print0 | xargs -0 "$bin/shellcheck" -x
