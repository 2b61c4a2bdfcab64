"""A dict as the YAML text that the engine reads, with the key of each line."""

import decimal
import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _cells, _precision
from ._errors import InputError
from ._headings import Kind

Key = tuple[str, ...]

# The engine's limit. It also ends a dict that holds itself.
MOST_LEVELS = 32
PLAIN = re.compile(r"(?!(null|true|false)$)[a-z_][a-z0-9_]*")
KINDS = {"halts_at": Kind.TIME, "time_offset": Kind.TIME, "lat": Kind.DEGREES, "lon": Kind.DEGREES}


def dotted(key: Key) -> str:
    """As `explorers.auv.odometry`."""
    return ".".join(key)


def entries(mapping: Mapping[Any, Any], key: Key) -> dict[str, Any]:
    """The same with text for keys, since a beacon may be called 7."""
    if len(key) >= MOST_LEVELS:
        raise InputError(f"{dotted(key[:3])}: nesting is over the limit of {MOST_LEVELS} levels")
    named = {str(name): value for name, value in mapping.items()}
    if len(named) < len(mapping):
        raise InputError(f"{dotted(key) or 'the dict'}: two of its keys are the same as text")
    return named


def given(mapping: Mapping[Any, Any], key: Key) -> dict[str, Any]:
    """Its entries but for those that are None, which the engine would warn of as blanks."""
    return {name: value for name, value in entries(mapping, key).items() if value is not None}


class Document:
    """The lines of a YAML file. `guesses` has a reason for each dotted key that is to be marked as one."""

    def __init__(self, root: Mapping[Any, Any], guesses: Mapping[str, str]) -> None:
        self._guesses = guesses
        self._lines: list[tuple[Key, str]] = []
        self._add(root, ())

    def text(self) -> str:
        """The whole file."""
        return "".join(f"{line}\n" for _, line in self._lines) or "{}\n"

    def key_on(self, line: int) -> Key:
        """Lines count from one."""
        return self._lines[line - 1][0] if 0 < line <= len(self._lines) else ()

    def _add(self, mapping: Mapping[Any, Any], outer: Key) -> None:
        for name, value in given(mapping, outer).items():
            key = (*outer, name)
            is_block = isinstance(value, Mapping) and bool(given(value, key))
            line = f"{'  ' * len(outer)}{_text(name)}:" + ("" if is_block else f" {inline(value, key)}")
            if (reason := self._guesses.get(dotted(key))) is not None:
                line += f"  # guess: {' '.join(reason.split())}"
            self._lines.append((key, line))
            if is_block:
                self._add(value, key)


def inline(value: Any, key: Key) -> str:
    """A value on one line."""
    if isinstance(value, Mapping):
        pairs = (f"{_text(name)}: {inline(item, (*key, name))}" for name, item in given(value, key).items())
        return "{" + ", ".join(pairs) + "}"
    if hasattr(value, "__array__") and not isinstance(value, np.generic) and value is not np.ma.masked:
        array = np.asanyarray(value)
        value = list(array) if array.ndim else array[()]
    if isinstance(value, list | tuple | range):
        items = entries(dict(enumerate(value)), key).items()
        return "[" + ", ".join(inline(item, (*key, index)) for index, item in items) + "]"
    if key[-1] in KINDS and isinstance(value, np.floating):
        _precision.check(np.array([value]), KINDS[key[-1]], f"{dotted(key)}: it")
    try:
        return _scalar(value)
    except TypeError as error:
        raise InputError(f"{dotted(key)}: {error}") from None


def _scalar(value: Any) -> str:
    if value is None:
        return "null"
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, float | np.floating) and math.isinf(value):
        return ".inf" if value > 0 else "-.inf"
    text = _cells.of_value(value)
    is_number = isinstance(value, int | float | np.number | decimal.Decimal)
    return text if is_number else _text(text)


def _text(text: str) -> str:
    if PLAIN.fullmatch(text):
        return text
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return '"' + "".join(one if one.isprintable() else f"\\U{ord(one):08x}" for one in escaped) + '"'
