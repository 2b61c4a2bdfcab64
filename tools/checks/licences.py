#!/usr/bin/env python3
"""Checks that every crate in Cargo.lock, the nodes' and the Python module's too, has an allowed licence."""

import json
import re
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
# Permissive ones only: a binary that holds them can be passed on under the MIT licence.
ALLOWED = {
    "Apache-2.0",
    "Apache-2.0 WITH LLVM-exception",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "ISC",
    "MIT",
    "Unicode-3.0",
    "Zlib",
}


def is_allowed(expression: str) -> bool:
    """Whether the allowed licences satisfy an SPDX expression. A slash is cargo's old word for OR."""
    if group := re.search(r"\(([^()]*)\)", expression):
        stand_in = "MIT" if is_allowed(group[1]) else "refused"
        return is_allowed(expression[: group.start()] + stand_in + expression[group.end() :])
    choices = re.split(" OR |/", expression)
    return any(all(name.strip() in ALLOWED for name in choice.split(" AND ")) for choice in choices)


def main() -> None:
    command = ["cargo", "metadata", "--locked", "--all-features", "--format-version=1"]
    packages = json.loads(subprocess.check_output(command, cwd=CHECKOUT))["packages"]
    refused = [
        f"  {package['name']} {package['version']}: {package['license'] or 'no licence is named'}"
        for package in packages
        if not is_allowed(package["license"] or "")
    ]
    if refused:
        sys.exit("\n".join(["These crates have no licence that tools/checks/licences.py allows:", *refused]))
    print(f"All {len(packages)} crates have an allowed licence.")


if __name__ == "__main__":
    main()
