"""`calibrate`."""

import json
import math
from dataclasses import dataclass
from typing import Any

from . import _process
from ._errors import InputError
from ._mission import Mission, MissionLike, PathLike, optional_path, truth_of
from ._stage import staged
from ._turns import turn_at


@dataclass(frozen=True, repr=False, eq=False)
class Calibration:
    """Bounds that `calibrate` proposes, and what each rests on.

    Attributes:
        mission: The first mission with the new bounds, ready for `solve`. Its tables are the same objects.
        findings: For each bound: its `key`, what it `was`, its new `value`, and its `basis` and `evidence`.
        dives: For each of several dives, the bounds from the others that it breaks.
        agrees: Whether the mission solves under the new bounds with no contradiction.
        median_width: Of its enclosures then, in metres.
        warnings: What looks odd.
    """

    mission: Mission
    findings: list[dict[str, Any]]
    dives: list[dict[str, Any]]
    agrees: bool
    median_width: float
    warnings: list[str]

    def __repr__(self) -> str:
        lines = [f"{one['key']}: {one['value']}  ({one['basis']})" for one in self.findings if one["value"]]
        solves = f"the mission solves, at a median width of {self.median_width:.3f} m"
        return "\n".join([*lines, f"With these bounds {solves if self.agrees else 'a contradiction remains'}."])


def calibrate(
    *missions: MissionLike,
    write: PathLike | None = None,
    bag: PathLike | None = None,
    truth: object = None,
    truth_error: float | None = None,
    margin: float | None = None,
) -> Calibration:
    """Proposes a mission's bounds from its own streams, as `electroloc calibrate --write` does.

    Args:
        missions: A mission, as for `solve`, whose bounds may be placeholders. Further ones are other dives of
            the same robots. None of them is changed.
        write: A mission file to write. Tables from memory are then saved in `<its name>_streams/` beside it.
        bag: Take the first mission's streams from this rosbag2 folder or file.
        truth: The first mission's truth, as for `solve`. None is needed.
        truth_error: How many metres the truth's own positions may be off.
        margin: The share by which a bound exceeds the largest error seen. The default is 0.25.

    Returns:
        The new mission and the evidence. If no bounds clear a contradiction, its `agrees` is False, and there is
        a `ContradictionWarning`.

    Raises:
        InputError: The input is bad.
        RunError: The work could not finish.
    """
    if not missions:
        raise InputError("no mission is given")
    target = optional_path(write, "write")
    with turn_at(target), staged(streams_beside=target) as stage:
        paths = [stage.mission(missions[0])]
        # Only the first mission is written again.
        stage.lasting = None
        paths += [stage.mission(other, f"mission {number}") for number, other in enumerate(missions[1:], start=2)]
        path = stage.output("calibrated.yaml", "mission") if target is None else target
        flags = {"json": True, "write": path, "bag": optional_path(bag, "bag"), **stage.truth_flags(truth)}
        flags |= {"truth_error": truth_error, "margin": margin}
        output = _process.run("calibrate", paths, flags, stage.restate)
        found, mission = stage.restate_json(json.loads(output.text)), stage.read(path)
    mission.truth = truth_of(missions[0])
    width = math.inf if found["median_width"] is None else found["median_width"]
    return Calibration(mission, found["findings"], found["dives"], found["agrees"], width, output.warnings)
