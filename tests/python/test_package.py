"""What is installed: the command, the stubs, the source package, the manual and the example."""

import ast
import doctest
import inspect
import re
import subprocess
import sys
import tarfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from support import CHECKOUT, NATIVE

import electroloc
from electroloc import _constraints, _native

PACKAGE = Path(electroloc.__file__).parent


@pytest.mark.parametrize(
    "arguments",
    [
        ["--version"],
        ["solve", "--help"],
        ["solve"],
        ["check", b"not \xff there"],
        ["filter", CHECKOUT / "config/problems/three_beacons.yaml"],
    ],
)
def test_the_installed_command_is_the_native_one(arguments):
    ours, native = (
        subprocess.run([program, *arguments], capture_output=True)
        for program in (PACKAGE.parent / "bin/electroloc", NATIVE)
    )
    assert (ours.returncode, ours.stdout, ours.stderr) == (native.returncode, native.stdout, native.stderr)


def test_the_command_does_not_wait_for_numpy():
    code = "import sys, electroloc._command; print(electroloc.__version__, 'numpy' in sys.modules)"
    version = subprocess.check_output([NATIVE, "--version"], text=True).split()[1]
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == f"{version} False\n"


def test_the_stubs_are_installed_and_have_the_modules_signatures():
    stubs = [node for node in ast.parse((PACKAGE / "_native.pyi").read_text()).body if hasattr(node, "args")]
    functions = inspect.getmembers(_native, inspect.isbuiltin)
    assert {stub.name: [one.arg for one in stub.args.args] for stub in stubs} == {
        name: list(inspect.signature(function).parameters) for name, function in functions
    }
    assert (PACKAGE / "py.typed").exists() and (PACKAGE / "_native.abi3.so").exists()


def test_every_public_name_has_a_docstring_whose_examples_are_true():
    public = [getattr(electroloc, name) for name in electroloc.__all__]
    assert all(one.__doc__ for one in public)
    assert set(electroloc.__all__) == {name for name in vars(electroloc._api) if not name.startswith("_")}
    assert tuple(doctest.testmod(_constraints)) == (0, 2)


def test_the_source_package_holds_every_file_that_is_compiled_and_no_build_for_haswell():
    maturin = [Path(sys.executable).with_name("maturin"), "sdist", "--out", "."]
    subprocess.run([*maturin, "--manifest-path", CHECKOUT / "python/Cargo.toml"], check=True)
    with tarfile.open(next(Path().glob("*.tar.gz"))) as archive:
        packed = {member.name.partition("/")[2] for member in archive if member.isfile()}
    # Cargo lists there what the compiler read.
    read = re.split(r"(?<!\\) ", NATIVE.with_suffix(".d").read_text().partition(": ")[2].strip())
    needed = {str(Path(path.replace("\\ ", " ")).resolve().relative_to(CHECKOUT)) for path in read}
    assert "config/presets.yaml" in needed
    assert needed | {"Cargo.lock", "LICENSE", "python/src/lib.rs"} <= packed
    assert ".cargo/config.toml" not in packed


def test_the_manuals_examples_run():
    blocks = re.findall(r"```python\n(.*?)```", (CHECKOUT / "docs/guides/python.md").read_text(), re.DOTALL)
    names = {}
    for block in blocks:
        exec(block, names)
    plt.close("all")
    assert len(blocks) == 3 and names["result"].summary["truth"]["poses_outside"] == 0


def test_the_example_puts_every_photograph_in_a_box_that_holds_it():
    subprocess.run([sys.executable, CHECKOUT / "python/examples/place_photographs.py", "work"], check=True)
    placed = pd.read_csv("work/photographs.csv")
    truth = pd.read_csv("work/logs/truth/samples/auv_camera.csv")
    assert placed["id"].tolist() == truth["id"].tolist() and len(placed) > 100
    # The truth is in metres from the scenario's origin. Over 200 m, these scales are good to a centimetre.
    for axis, true in [("lat", 32.85 + truth["y"] / 110_901.8), ("lon", 34.89 + truth["x"] / 93_611.0)]:
        assert ((placed[f"{axis}_min"] <= true) & (true <= placed[f"{axis}_max"])).all()
        assert np.median(placed[f"{axis}_max"] - placed[f"{axis}_min"]) < 50 / 100_000
    assert Path("work/photographs.png").read_bytes().startswith(b"\x89PNG")
