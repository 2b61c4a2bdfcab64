#!/usr/bin/env bash
# Build the offline tool, pack it with the manual and the examples, and print the archive's path.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo build --release --locked -p electroloc
binary=${CARGO_TARGET_DIR:-target}/release/electroloc
name=electroloc-$("$binary" --version | cut -d' ' -f2)-$(rustc -vV | sed -n 's/^host: //p')

staging=$(mktemp -d)
trap 'rm -rf "$staging"' EXIT
mkdir -p "$staging/$name/bin" dist
cp "$binary" "$staging/$name/bin/"
cp -r LICENSE README.md CHANGELOG.md CONTRIBUTING.md docs config "$staging/$name/"
tar -C "$staging" -czf "dist/$name.tar.gz" "$name"
(cd dist && sha256sum "$name.tar.gz" >"$name.tar.gz.sha256")
echo "dist/$name.tar.gz"
