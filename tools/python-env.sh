#!/usr/bin/env bash
# Keep a virtual environment in step with a requirements file: python-env.sh DIR REQUIREMENTS
set -euo pipefail

dir=$1 requirements=$2
cmp -s "$requirements" "$dir/requirements.txt" && exit 0
python3 -c 'import ensurepip' 2>/dev/null || "$(dirname "$0")/apt-install.sh" python3-venv
python3 -m venv "$dir"
"$dir/bin/pip" install --quiet --disable-pip-version-check --no-compile -r "$requirements"
cp "$requirements" "$dir/requirements.txt"
