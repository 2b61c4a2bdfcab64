"""Arguments that are arrays of numbers. numpy drops masks and rounds as it joins a list, so the parts are checked."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import is_frame, is_list
from ._errors import InputError

# No argument has as many. It also ends a list that holds itself.
MOST_LEVELS = 8


def array_of(values: Any, name: str) -> NDArray[Any]:
    """Of real numbers, of any shape."""
    if any(np.ma.is_masked(part) for part in _parts(values)):
        raise InputError(f"{name}: expected real numbers, found a masked value")
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name}: its rows differ in length") from None
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name}: expected real numbers, found {array.dtype}")
    return array


def are_float64(values: Any) -> bool:
    """Whether each of the numbers that `array_of` takes is exactly a float64, and not NaN."""
    return all(float(part) == part if type(part) is int else _is_exact(np.asarray(part)) for part in _parts(values))


def _is_exact(array: NDArray[Any]) -> bool:
    return array.dtype == np.float64 or bool(np.all(array.astype(np.float64).astype(object) == array.astype(object)))


def _parts(values: Any) -> list[Any]:
    """The arrays and the single numbers in it, but for plain floats, which need no check."""
    parts, level = [], [values]
    for _ in range(MOST_LEVELS):
        inner: list[Any] = []
        for part in level:
            if type(part) is float:
                continue
            if is_list(part):
                inner += part
            elif is_frame(part):
                inner += [part[heading] for heading in part.columns]
            else:
                parts.append(part)
        level = inner
    return parts
