"""`solve`."""

import json
import os
import re
from collections.abc import Sequence
from numbers import Integral
from pathlib import Path
from typing import Literal

from . import _numbers, _process
from ._errors import InputError, RunError
from ._mission import MissionLike, PathLike, is_path, optional_path, path_text
from ._result import REPORT, SUMMARY, Result
from ._stage import Stage, staged
from ._turns import turn_at

MANIFEST = ".electroloc.json"
TITLE = re.compile(rb'"title":("(?:[^"\\]|\\.)*")')


def solve(
    mission: MissionLike,
    out: PathLike | None = None,
    *,
    bag: PathLike | None = None,
    samples: MissionLike | None = None,
    truth: object = None,
    truth_error: float | None = None,
    ignore_end: bool = False,
    diagnosis: bool = True,
    map_resolution: float | None = None,
    map_band: Sequence[float] | None = None,
    beacons: Literal["none", "separate", "conjunction", "sum-law"] | None = None,
    nvector: bool = True,
    heading_slices: int | None = None,
    position_pieces: int | None = None,
    max_sweeps: int | None = None,
    window: float | None = None,
    threads: int | None = None,
) -> Result:
    """Solves a recorded mission, as `electroloc solve` does. Other threads go on meanwhile, and Ctrl-C stops it.

    Args:
        mission: A mission file, a folder that holds `mission.yaml`, a journal, or a dict of a mission's
            keys. In a dict, paths lead from the working directory, and a `file` may be a data frame, a
            structured array or a dict of arrays, or a 2-D array with a list of headings as its `columns`.
            Times may be seconds, integer nanoseconds, dates or durations, also in a frame's index. NaN,
            `pandas.NA` and masked values are read as NaN is in a file; None and "" are empty cells.
        out: A folder in which to keep the result files. An earlier run there is replaced whole. Calls with
            the same folder take turns.
        bag: Take the streams from this rosbag2 folder or file.
        samples: Place the `samples` that this mission declares, as for a journal.
        truth: Compare the result with this folder or reference track, as a path or in memory. The solver
            never sees it. The default is `truth/` beside the mission, and False looks for none.
        truth_error: How many metres the truth's own positions may be off.
        ignore_end: Leave out the `end` boxes, for a recording that stops before the mission does.
        diagnosis: After a contradiction, solve again and again to find its cause.
        map_resolution: The widest that a map's smallest cells may be, in metres.
        map_band: The lowest and the highest z that the flat maps of a 3-D mission show.
        beacons: How beacon readings are used. From here on, options change width and time, never soundness.
        nvector: Match unnamed detections of unsurveyed landmarks.
        heading_slices: The most slices that a set's headings are cut into.
        position_pieces: The most pieces that a set's positions are cut into.
        max_sweeps: The most forward and backward sweeps.
        window: Look back no further than so many seconds, as the live solver does.
        threads: How many cores to use. The default is all of them.

    Returns:
        The result. If the measurements contradict their bounds, its `guaranteed` is False, and there is a
        `ContradictionWarning`.

    Raises:
        InputError: The input is bad. For a table in memory the message has its key, and the row counted from 0.
        RunError: The work could not finish.
    """
    if threads is not None and not (isinstance(threads, Integral) and int(threads) > 0):
        raise InputError(f"threads: expected a whole number above zero, found {threads!r}")
    with staged() as stage:
        path = stage.mission(mission)
        if samples is not None:
            # They replace the mission's own.
            stage.samples.clear()
        folder = stage.output("results", "the results") if out is None else path_text(out, "out")
        flags = {
            "out": folder,
            "bag": optional_path(bag, "bag"),
            "samples": None if samples is None else stage.mission(samples, "samples"),
            **stage.truth_flags(truth),
            "truth_error": truth_error,
            "ignore_end": bool(ignore_end),
            "no_diagnosis": not diagnosis,
            "map_resolution": map_resolution,
            "map_band": None if map_band is None else ",".join(map(str, _numbers.array_of(map_band, "map_band").flat)),
            "beacons": beacons,
            "no_nvector": not nvector,
            "heading_slices": heading_slices,
            "position_pieces": position_pieces,
            "max_sweeps": max_sweeps,
            "window": window,
        }
        with turn_at(None if out is None else folder):
            output = _process.run("solve", [path], flags, stage.restate, threads)
            files = _read(Path(folder), path)
            files |= _mend(Path(folder), files, stage, is_titled=is_path(mission))
        lines = stage.restate(output.text).splitlines()
        text = "\n".join(line for line in lines if out is not None or not line.startswith("Results are in"))
        own = {stem: [column.values.copy() for column in stream.columns] for stem, stream in stage.samples.items()}
        return Result(files, text, output.contradiction, own)


def _read(folder: Path, mission: str) -> dict[str, bytes]:
    """The files of this mission's run. The command takes no turns, so it may have replaced them."""
    before = (folder / MANIFEST).stat()
    files = {name: (folder / name).read_bytes() for name in json.loads((folder / MANIFEST).read_bytes())["files"]}
    after, title = (folder / MANIFEST).stat(), TITLE.search(files[REPORT])
    # The title is the mission's path as the engine prints it.
    own = Path(os.fsencode(mission).decode(errors="replace"))
    is_own = title is not None and _named(own) == _named(Path(json.loads(title[1]) or "/"))
    if not is_own or (before.st_ino, before.st_mtime_ns) != (after.st_ino, after.st_mtime_ns):
        raise RunError(f"{folder}: another program replaced the results before they were read")
    return files


def _named(mission: Path) -> Path:
    """A folder and the mission file in it are the same mission."""
    return mission.parent if mission.name in ("mission.yaml", "mission.yml") else mission


def _mend(folder: Path, files: dict[str, bytes], stage: Stage, is_titled: bool) -> dict[str, bytes]:
    """New contents for the files that name a temporary file. They go into the folder too."""
    summary, mended = json.loads(files[SUMMARY]), {}
    if (restated := stage.restate_json(summary)) != summary:
        mended[SUMMARY] = (json.dumps(restated, indent=2, ensure_ascii=False) + "\n").encode()
    if not is_titled:
        mended[REPORT] = TITLE.sub(b'"title":"mission"', files[REPORT], count=1)
    for name, data in mended.items():
        draft = folder / f".{name}.new"
        draft.write_bytes(data)
        os.replace(draft, folder / name)
    return mended
