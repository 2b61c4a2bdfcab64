"""Measures electroloc, beside a Codac program, and prints one Markdown table."""

import argparse
import os
import platform
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import scenarios
from limits import TRIALS
from runner import Figures, Runner, Unfinished, build_release_0_1

CHECKOUT = Path(__file__).resolve().parents[2]
RECORDINGS = CHECKOUT.parent / "shared/missions"
COLUMNS = {"Case": 60, "Time": 9, "Width": 8, "Memory": 7, "Remark": 60}
# Position, Euler angles, velocity, altitude and rotation matrix, as the nvector paper counts them.
VARIABLES_PER_POSE = 19


def print_row(*cells: str) -> None:
    padded = zip([*cells, "", "", "", ""], COLUMNS.values(), "<>>><", strict=False)
    print("| " + " | ".join(f"{cell:{side}{width}}" for cell, width, side in padded) + " |", flush=True)


@dataclass
class Bench:
    runner: Runner
    codac: str
    failed: bool = False

    def row(self, case: str, run: Callable[[], Figures], remark: Callable[[Figures], str]) -> Figures | None:
        try:
            figures = run()
        except Unfinished as cause:
            self.failed |= str(cause).startswith("FAILED")
            print_row(case, "", "", "", str(cause))
            return None
        cells = f"{figures.seconds:.3f} s", f"{figures.width:.2f} m", f"{figures.megabytes:.0f} MB"
        print_row(case, *cells, remark(figures))
        return figures

    def beside_codac(self, case: str, mission: Path, *, slow: bool = False, note: str = "") -> None:
        ours = self.row(case, partial(self.runner.solve, mission), lambda ours: f"{ours.poses} poses")
        if self.codac == "none" or (slow and self.codac == "quick"):
            return

        def remark(theirs: Figures) -> str:
            ratio = f"{theirs.seconds / ours.seconds:.1f} times electroloc's time; " if ours else ""
            return f"{ratio}{theirs.binding:.0%} of it is Python and the binding{note}"

        self.row(f"{case}, Codac", partial(self.runner.solve_with_codac, mission), remark)

    def series(self, case: str, missions: Mapping[int, Callable[[], Path]]) -> None:
        """Each row is compared with the one before it."""
        previous = None
        for size, mission in missions.items():

            def run(mission: Callable[[], Path] = mission) -> Figures:
                return self.runner.solve(mission())

            def remark(now: Figures, before: Figures | None = previous) -> str:
                growth = f"; {now.seconds / before.seconds:.1f} times the time above" if before else ""
                return f"{now.poses} poses{growth}"

            previous = self.row(case.format(size), run, remark)

    def grow(self, case: str, sizes: list[int], scenario: Callable[[int], scenarios.Scenario]) -> None:
        self.series(case, {size: partial(self.runner.simulate, scenario(size)) for size in sizes})


def name_of(recording: Path) -> str:
    return str(recording.relative_to(RECORDINGS).with_suffix("")).removesuffix("/mission")


def simulated(bench: Bench) -> None:
    simulate = bench.runner.simulate
    bench.beside_codac("Simulated map, named", simulate(scenarios.on_a_map(16, named=True)))
    bench.beside_codac("Simulated map, unnamed", simulate(scenarios.on_a_map(16, named=False)))
    bench.beside_codac("Simulated cave", simulate("cave"), note="; it cannot use the beacons")
    bench.beside_codac("Simulated cycloid", simulate("cycloid"), note="; it cannot match the detections")


def real(bench: Bench) -> None:
    if not RECORDINGS.is_dir():
        print_row("Real recordings", "", "", "", "skipped: ../shared is absent")
        return
    for name in ("woods/named", "woods/anonymous", "plaza2/named"):
        bench.beside_codac(f"Real {name}", RECORDINGS / f"{name}.yaml", slow=name == "woods/anonymous")


def missions(bench: Bench) -> None:
    def remark(figures: Figures) -> str:
        parts = [f"RMSE {figures.rmse:.3f} m"]
        if figures.detections:
            parts += [f"{figures.landmarks} landmarks", f"{100 * figures.matched / figures.detections:.1f} % matched"]
        return "; ".join(parts)

    if not RECORDINGS.is_dir():
        print_row("Reference missions", "", "", "", "skipped: ../shared is absent")
    for path in sorted(RECORDINGS.glob("*/*.yaml")):
        bench.row(f"Reference {name_of(path)}", partial(bench.runner.solve, path), remark)


def dives(bench: Bench) -> None:
    if not RECORDINGS.is_dir():
        print_row("Reference dives", "", "", "", "skipped: ../shared is absent")
    for path in sorted(RECORDINGS.glob("dives/*/mission.yaml")):
        bench.row(f"Dive {path.parent.name}", partial(bench.runner.solve, path), lambda it: f"RMSE {it.rmse:.2f} m")
    simulate = bench.runner.simulate
    lengths = {seconds: partial(simulate, "dive", f"--duration={seconds}") for seconds in (3600, 36000)}
    bench.series("Simulated dive, {} s", lengths)


def length(bench: Bench) -> None:
    simulate = bench.runner.simulate
    for case, scenario in (("Cave, {} s", "cave"), ("Simulated map, {} s", scenarios.on_a_map(16, named=False))):
        bench.series(case, {seconds: partial(simulate, scenario, f"--duration={seconds}") for seconds in (600, 6000)})


def size(bench: Bench) -> None:
    bench.row(
        "3-D survey of the nvector paper's size",
        lambda: bench.runner.solve(bench.runner.simulate("survey", "--duration=6000")),
        lambda figures: f"{figures.poses} poses, or {VARIABLES_PER_POSE * figures.poses:,} variables",
    )


def explorers(bench: Bench) -> None:
    bench.grow("Explorers: {}, among 256 beacons", [1, 10, 100], lambda count: scenarios.cave(count, 16))
    per_side = {10: 5, 100: 16}
    bench.grow("Explorers: {}, at one density", list(per_side), lambda count: scenarios.cave(count, per_side[count]))


def release(bench: Bench) -> None:
    """Each reference mission that release 0.1 can read, beside that release."""
    if not RECORDINGS.is_dir():
        print_row("Beside release 0.1", "", "", "", "skipped: ../shared is absent")
        return
    released = replace(bench.runner, binary=build_release_0_1(CHECKOUT))
    for path in sorted([*RECORDINGS.glob("*/*.yaml"), *RECORDINGS.glob("slow/*/mission.yaml")]):
        if released.reads(path):
            before = released.solve(path)

            def remark(now: Figures, before: Figures = before) -> str:
                ratio = before.seconds / now.seconds
                return f"{ratio:.2f} times as fast as its {before.seconds:.3f} s; its width was {before.width:.2f} m"

            bench.row(f"Beside release 0.1: {name_of(path)}", partial(bench.runner.solve, path), remark)


def day(bench: Bench) -> None:
    scenario = scenarios.on_a_map(16, named=False, scans_per_second=1)
    bench.row(
        "A day at 10 Hz, on a map",
        lambda: bench.runner.solve(bench.runner.simulate(scenario, "--duration=86400")),
        lambda figures: f"{figures.poses} poses, {figures.detections} detections",
    )


def limits(bench: Bench) -> None:
    for trial in TRIALS:
        case = f"Limit: {trial.name}, in {trial.gigabytes} GB"
        try:
            figures, outcome = trial.run(bench.runner)
            print_row(case, f"{figures.seconds:.3f} s", "", f"{figures.megabytes:.0f} MB", outcome)
        except Unfinished as cause:
            bench.failed = True
            print_row(case, "", "", "", str(cause))


def beacons(bench: Bench) -> None:
    bench.grow("Beacons: {}, with 3 explorers", [9, 100, 1024], lambda count: scenarios.cave(3, round(count**0.5)))


def landmarks(bench: Bench) -> None:
    sizes = [100, 1024, 10_000]
    bench.grow("Landmarks: {}, surveyed, unnamed", sizes, partial(scenarios.on_a_map, named=False))
    bench.grow("Landmarks: {}, unsurveyed, unnamed, all passed", sizes, scenarios.without_a_map)


def live(bench: Bench) -> None:
    made = subprocess.run(["make", "-s", "bench-live"], cwd=CHECKOUT, stdout=subprocess.PIPE, text=True, check=False)
    for case, figure in re.findall(r"^((?:Live|Idle)\b.*?) {2,}(.+)$", made.stdout, re.MULTILINE):
        print_row(case, "", "", "", figure)
    if made.returncode != 0:
        bench.failed = True
        print_row("Live", "", "", "", "FAILED: run `make bench-live`")


SECTIONS = {
    part.__name__: part
    for part in (
        simulated,
        real,
        missions,
        release,
        dives,
        length,
        day,
        size,
        explorers,
        beacons,
        landmarks,
        limits,
        live,
    )
}


def machine() -> str:
    named = re.search(r"^model name\s*: (.+)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    cores, load = len(os.sched_getaffinity(0)), os.getloadavg()[0]
    return f"{named[1] if named else platform.machine()}, {cores} cores, load {load:.1f} at the start"


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of: {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--binary", type=Path, default=CHECKOUT / "target/release/electroloc")
    codac = "which Codac runs to make; `quick` leaves out the one that takes minutes (default: quick)"
    parser.add_argument("--codac", choices=["all", "quick", "none"], default="quick", help=codac)
    parser.add_argument(
        "--limit", type=float, default=150, help="seconds allowed per run, and five times that for Codac"
    )
    parsed = parser.parse_args()
    for unknown in set(parsed.sections) - set(SECTIONS):
        parser.error(f"`{unknown}` is not one of {', '.join(SECTIONS)}")
    return parsed


def main() -> int:
    options = arguments()
    print(f"{machine()}\n")
    print_row(*COLUMNS)
    print_row(*("-" * width for width in COLUMNS.values()))
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Runner(options.binary, Path(scratch), options.limit), options.codac)
        for name in options.sections or SECTIONS:
            SECTIONS[name](bench)
    print("\nelectroloc's time is its whole process. Codac's is solving alone, with the cost of its Python binding.")
    return int(bench.failed)


if __name__ == "__main__":
    sys.exit(main())
