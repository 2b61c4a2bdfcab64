#!/usr/bin/env bash
# Install the Python package from a wheel, a source package and a git URL, away from the checkout.
# Each must give the results of a native command, also on a processor without AVX: install.sh NATIVE_COMMAND
# Run it by `make test-install`. The git URL gives the last commit.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
native=$(realpath "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
# The three builds share the crates of others.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}/python-install

without_avx=()
if [[ $(uname -m) == x86_64 ]]; then
  command -v qemu-x86_64 >/dev/null || "$checkout/tools/apt-install.sh" qemu-user
  # That variable would force a choice of instructions on numpy.
  without_avx=(env -u OPENBLAS_CORETYPE qemu-x86_64 -cpu Nehalem)
fi

"$native" simulate dive --duration 200 --out mission
"$native" solve mission --out expected --quiet

installs_and_solves() {
  local name=$1 source=$2
  # Cargo goes by times, and would take our crates of the last build for those of this source.
  rm -rf "$CARGO_TARGET_DIR"/release/.fingerprint/electroloc*
  python3 -m venv "$name"
  "$name/bin/pip" install --quiet "$source"
  # The emulator does not follow a child process, so the command is what puts the engine on the old processor.
  "${without_avx[@]}" "$name/bin/python" "$name/bin/electroloc" solve mission --out "$name/by-command"
  "${without_avx[@]}" "$name/bin/python" - "$name/by-module" <<'PYTHON'
import sys, electroloc
assert electroloc.solve("mission", sys.argv[1]).poses["auv"].rows > 0
assert electroloc.nvector([[[0, 2]], [[1, 3]]], at_most=1).boxes.tolist() == [[[1, 2]], [[1, 2]]]
PYTHON
  diff -r "$name/by-command" "$name/by-module"
  diff -r expected "$name/by-module"
}

python3 -m venv tools
tools/bin/pip install --quiet --constraint "$checkout/tests/python/requirements.txt" maturin
tools/bin/pip wheel --quiet --no-deps --wheel-dir dist "$checkout/python"
tools/bin/maturin sdist --manifest-path "$checkout/python/Cargo.toml" --out dist

installs_and_solves wheel dist/electroloc-*-abi3-*.whl
installs_and_solves source dist/electroloc-*.tar.gz
installs_and_solves git "git+file://$checkout#subdirectory=python"
echo "all three installations of the Python package work"
