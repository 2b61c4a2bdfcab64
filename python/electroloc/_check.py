"""`check`."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _process
from ._mission import MissionLike, PathLike, optional_path
from ._stage import staged
from ._table import Table


@dataclass(frozen=True, repr=False, eq=False)
class Check:
    """What `check` found in a valid mission.

    Attributes:
        streams: A row for each: `stream`, `rows`, `start` and `end` as `datetime64[ns]`, `rate` in hertz, and
            `longest_gap` in seconds, which is the figure to set `max_gap` above.
        guesses: The values that are not confirmed, each with `key`, `value` and `reason`.
        warnings: What looks odd.
        text: What the command prints.
    """

    streams: Table
    guesses: list[dict[str, Any]]
    warnings: list[str]
    text: str

    def __repr__(self) -> str:
        return self.text


def check(mission: MissionLike, *, bag: PathLike | None = None, samples: MissionLike | None = None) -> Check:
    """Validates and summarises a mission's inputs without solving, as `electroloc check` does.

    The arguments, errors and warnings are those of `solve`.
    """
    with staged() as stage:
        path = stage.mission(mission)
        declaring = None if samples is None else stage.mission(samples, "samples")
        flags = {"json": True, "bag": optional_path(bag, "bag"), "samples": declaring}
        found = stage.restate_json(json.loads(_process.run("check", [path], flags, stage.restate).text))
    columns = {
        "stream": ("stream", "object"),
        "rows": ("rows", "int64"),
        "start": ("start_ns", "datetime64[ns]"),
        "end": ("end_ns", "datetime64[ns]"),
        "rate": ("rate", "float64"),
        "longest_gap": ("longest_gap", "float64"),
    }
    streams = {name: np.array([one[key] for one in found["streams"]], dtype) for name, (key, dtype) in columns.items()}
    return Check(Table(streams), found["guesses"], found["warnings"], found["text"])
