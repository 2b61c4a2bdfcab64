"""`simulate`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _mission, _process
from ._errors import InputError
from ._mission import Mission, PathLike, optional_path
from ._reading import read_log
from ._stage import staged
from ._turns import turn_at


def simulate(
    scenario: PathLike | Mapping[str, Any],
    out: PathLike | None = None,
    *,
    seed: int | None = None,
    duration: float | None = None,
    bag: bool = False,
) -> Mission:
    """Makes up a mission with its truth, as `electroloc simulate` does.

    Args:
        scenario: The name of a built-in scenario, such as `dive` or `cave`, a scenario file, or a dict of its keys.
        out: A folder to write the mission to. Without it, the streams and the truth are tables in memory.
        seed: Picks the layout, the paths and the errors. The default is 1.
        duration: Run for so many seconds instead of the scenario's own duration.
        bag: Write the streams to `out` as an MCAP bag instead of CSV files.

    Returns:
        The mission, ready for `solve`, which compares the result with its `truth`.

    Raises:
        InputError: The scenario is bad.
        RunError: The mission could not be written.
    """
    target = optional_path(out, "out")
    if bag and target is None:
        raise InputError("bag: a bag is written to a folder, so give `out` too")
    with turn_at(target), staged() as stage:
        folder = stage.output("mission", "memory") if target is None else target
        flags = {"out": folder, "seed": seed, "duration": duration, "bag": bool(bag)}
        output = _process.run("simulate", [stage.scenario(scenario)], flags, stage.restate)
        if target is None:
            mission = _mission.read(folder, lambda path: read_log(Path(path).read_bytes()))
            mission.truth = {
                path.stem: read_log(path.read_bytes()) for path in sorted(Path(folder).glob("truth/*.csv"))
            }
        else:
            mission = _mission.load(folder)
        # The last line says where the files are.
        mission.text = output.text.rpartition("\n")[0]
        return mission
