"""What the engine may take a column for. It has the last word, so a heading is suspected on little evidence."""

import enum
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

TIME_HEADINGS = {"time", "timestamp", "stamp", "datetime", "unix_time"}


class Kind(enum.Enum):
    """What is large beside the differences in it that matter. Each is a pattern for a heading's words."""

    # The last choice is for the whole seconds of a time in two columns.
    TIME = r"(^|[./])_?(unix|date|end)?_?(time|stamp)|header[_./]stamp|(^|time|stamp|^tv?)[_./]?s(ecs?|econds?)?$"
    DEGREES = r"(^|[./])(target_?)?(lat|latitude|lon|long|longitude|lng)($|_)"
    METRES = r"(^|[./]|position_|target_)(x|y|(north|east)(ing)?)($|_)"
    NAME = r"(^|[./])(target|name|beacon|transponder|landmark|id)(_id)?$"


class Headings:
    """Those of a table, with what the mission's `columns` says of them."""

    def __init__(self, headings: Sequence[str], naming: object) -> None:
        said = naming.items() if isinstance(naming, Mapping) else ()
        self._said = {str(key): one if isinstance(one, Mapping) else {"name": one} for key, one in said}
        # In an export of rostopic, a plain `time` is in nanoseconds.
        self._is_export = any(heading.partition(".")[0] == "field" for heading in headings)

    def kinds(self, heading: str) -> list[Kind]:
        """By its own words, or by the key under which `columns` names it."""
        keys = [key for key, said in self._said.items() if any(_fits(name, heading) for name in _names(said))]
        return [kind for kind in Kind if any(_is(kind, name) for name in [heading, *keys])]

    def is_in_seconds(self, heading: str) -> bool:
        """Whether it is a time for which nothing can name a unit."""
        is_declared = any(said.get("unit") is not None or len(_names(said)) > 1 for said in self._said_of(Kind.TIME))
        return heading.lower() in TIME_HEADINGS and not is_declared and not self._is_export

    def scale(self, kind: Kind) -> float:
        """The largest `scale` that such a column is given. The engine refuses one that is no number."""
        scales = []
        for said in self._said_of(kind):
            try:
                scales.append(abs(float(said["scale"])))
            except (KeyError, TypeError, ValueError, OverflowError):
                continue
        return max(scales, default=1.0)

    def _said_of(self, kind: Kind) -> list[Mapping[str, Any]]:
        return [said for key, said in self._said.items() if _is(kind, key)]


def _is(kind: Kind, heading: str) -> bool:
    return re.search(kind.value, re.sub(r"(?:[^\w./]|_)+", "_", heading.lower()).strip("_")) is not None


def _names(said: Mapping[str, Any]) -> list[str]:
    name = said.get("name")
    if isinstance(name, list | tuple) or (isinstance(name, np.ndarray) and name.ndim > 0):
        return list(map(str, name))
    return [] if name is None else [str(name)]


def _fits(name: str, heading: str) -> bool:
    """A name may leave out the heading's unit, and the start of its path."""
    own, typed = _words(heading), _words(name)
    return name == heading or (bool(typed) and own[-len(typed) :] == typed)


def _words(heading: str) -> list[str]:
    without_unit = re.split(r"\(|\[(?![0-9,;]+\])", heading.lower())[0]
    return re.findall(r"[^\W\d_]+|\d+", without_unit)
