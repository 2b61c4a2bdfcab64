"""`init`."""

from collections.abc import Iterable, Mapping
from typing import Any

from . import _process
from ._mission import Mission, PathLike, optional_path, path_text
from ._stage import staged
from ._turns import turn_at


def init(
    logs: PathLike | Mapping[str, Any],
    out: PathLike | None = None,
    *,
    presets: str | Iterable[str] = (),
    force: bool = False,
) -> Mission:
    """Drafts a first mission for some logs, as `electroloc init` does.

    Args:
        logs: A bag, a folder of CSV logs, or a dict of tables. Their names help to tell what they are, as
            `dvl`, `imu` and `usbl` do.
        out: A mission file to write. Tables from memory are then saved in `<its name>_streams/` beside it.
        presets: Classes of sensor to start from, in place of the default for their roles.
        force: Replace a file that holds something else.

    Returns:
        The mission. Its `text` says what each log was taken for. Read its `guesses`, correct what you know
        better, and then `calibrate` it.

    Raises:
        InputError: The logs cannot be read, or not by the mission as it stands. In that case `out` is written
            all the same, to be mended.
    """
    target = optional_path(out, "out")
    with turn_at(target), staged(streams_beside=target) as stage:
        source = (
            stage.logs(logs) if isinstance(logs, Mapping) else path_text(logs, "logs", "a path or a dict of tables")
        )
        path = stage.output("mission.yaml", "mission") if target is None else target
        flags = {"out": path, "preset": [presets] if isinstance(presets, str) else list(presets), "force": bool(force)}
        output = _process.run("init", [source], flags, stage.restate)
        mission = stage.read(path)
        # The lines around these are about the file, and the next command to type.
        mission.text = "\n".join(stage.restate(output.text).splitlines()[1:-1])
        return mission
