"""A mission as a dict."""

import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from . import _process
from ._document import Key, dotted, entries, inline
from ._errors import InputError
from ._streams import is_table

PathLike = str | os.PathLike[str]
MissionLike = PathLike | Mapping[str, Any]


class Mission(dict[str, Any]):
    """The keys of a mission file, to edit and to solve. A plain dict serves too, but has none of the attributes.

    Attributes:
        truth: What `truth/` beside a mission file is to it: a folder, or its tables by name, or None.
        text: What the command printed that made it.
    """

    def __init__(self, *args: Any, **keys: Any) -> None:
        super().__init__(*args, **keys)
        self.truth: PathLike | Mapping[str, Any] | None = None
        self.text = ""
        # By dotted key: the reason, and the value that was guessed.
        self._guessed: dict[str, tuple[str, str]] = {}

    @property
    def guesses(self) -> dict[str, str]:
        """The reason for each value that is a guess, by dotted key. Changing or confirming a value takes it off."""
        now = {dotted(key): _outline(value, key) for key, value in _walk(self) if dotted(key) in self._guessed}
        return {key: reason for key, (reason, guessed) in self._guessed.items() if now.get(key) == guessed}

    def confirm(self, *keys: str) -> None:
        """Says that the guesses with these dotted keys are right, as deleting the word `guess` does in a file."""
        for key in keys:
            if self._guessed.pop(key, None) is None:
                raise InputError(f"{key}: this is not one of the mission's guesses")

    def copy(self) -> "Mission":
        """A shallow copy that keeps the guesses and the truth."""
        copied = Mission(self)
        copied.truth, copied.text, copied._guessed = self.truth, self.text, dict(self._guessed)
        return copied


def load(mission: PathLike) -> Mission:
    """Reads a mission file, or `mission.yaml` in a folder, as a dict. Its paths become absolute.

    Raises:
        InputError: The file is not a valid mission. Its streams are not read.
    """
    return read(path_text(mission, "mission"), lambda path: path)


def read(path: str, stream_at: Callable[[str], object]) -> Mission:
    """As `load`, with what `stream_at` gives for the path of each stream."""
    found, keys, guesses = _process.call("load", path)
    mission, folder = Mission(keys), Path(found).parent
    for key, section in [((), mission), *_walk(mission)]:
        for name in path_keys(key, section):
            typed = folder / section[name]
            # It may have been typed on Windows.
            resolved = os.path.realpath(typed if typed.exists() else folder / section[name].replace("\\", "/"))
            section[name] = stream_at(resolved) if name == "file" else resolved
    reasons = dict(guesses)
    marked = ((key, value) for key, value in _walk(mission) if dotted(key) in reasons)
    mission._guessed = {dotted(key): (reasons[dotted(key)], _outline(value, key)) for key, value in marked}
    mission.truth = truth_of(found)
    return mission


def truth_of(mission: MissionLike) -> PathLike | Mapping[str, Any] | None:
    """The truth that goes with a mission by default."""
    if isinstance(mission, Mapping):
        return mission.truth if isinstance(mission, Mission) else None
    path = Path(os.fsdecode(mission))
    beside = (path if path.is_dir() else path.parent) / "truth"
    return beside.resolve() if beside.is_dir() else None


def path_keys(key: Key, section: object) -> list[str]:
    """The keys of a section whose values are paths."""
    names = ["file"] if key else ["bag"]
    return [name for name in names if isinstance(section, Mapping) and is_path(section.get(name))]


def is_path(value: object) -> bool:
    """Whether it names a file or a folder."""
    return isinstance(value, str | bytes | os.PathLike)


def path_text(path: Any, argument: str, expected: str = "a path") -> str:
    """An argument that must be a path, as a plain string. One of numpy's would not reach the child as text."""
    if not is_path(path):
        raise InputError(f"{argument}: expected {expected}, found {type(path).__name__}")
    return str.__str__(os.fsdecode(path))


def optional_path(path: object, argument: str) -> str | None:
    """The same, unless it is None."""
    return None if path is None else path_text(path, argument)


def _walk(mapping: Mapping[Any, Any], outer: Key = ()) -> Iterator[tuple[Key, Any]]:
    """Every key with its value, down to the streams."""
    for name, value in entries(mapping, outer).items():
        yield (*outer, name), value
        if isinstance(value, Mapping) and name != "file":
            yield from _walk(value, (*outer, name))


def _outline(value: object, key: Key) -> str:
    """What tells whether a value has changed. Where a stream comes from is no part of it."""
    if isinstance(value, Mapping):
        return repr(
            {name: _outline(item, (*key, name)) for name, item in entries(value, key).items() if name != "file"}
        )
    return "" if key[-1] == "file" or is_table(value) else inline(value, key)
