"""Draws the manual's pictures from the output of the electroloc command, and fails if a box has lost the truth."""

import argparse
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import among
import drift
import enclosure
import heading_slices
import nvector
import style
import sum_law
from command import CHECKOUT, Electroloc, Unfit
from matplotlib.figure import Figure

PICTURES: dict[str, Callable[[Electroloc], Figure]] = {
    "enclosure": enclosure.draw,
    "among": among.draw,
    "sum-law": sum_law.draw,
    "nvector": nvector.draw,
    "drift": drift.draw,
    "heading-slices": heading_slices.draw,
}


def main() -> None:
    target = Path(os.environ.get("CARGO_TARGET_DIR", CHECKOUT / "target"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="PICTURE", help=f"among {', '.join(PICTURES)}; all by default")
    parser.add_argument("--binary", type=Path, default=target / "release/electroloc", help="the command to run")
    parser.add_argument("--out", type=Path, default=CHECKOUT / "docs/images", help="the folder to write to")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in PICTURES]:
        parser.error(f"no picture is called {', '.join(unknown)}; there are {', '.join(PICTURES)}")

    style.apply()
    arguments.out.mkdir(parents=True, exist_ok=True)
    for name in arguments.names or PICTURES:
        file = arguments.out / f"{name}.svg"
        with tempfile.TemporaryDirectory() as scratch:
            try:
                style.save(PICTURES[name](Electroloc(arguments.binary, Path(scratch))), file)
            except Unfit as cause:
                sys.exit(f"{file.name} was not drawn: {cause}")
        print(f"{file.name}: {file.stat().st_size / 1000:.0f} kB")


if __name__ == "__main__":
    main()
