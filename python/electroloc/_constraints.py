"""The among and nvector constraints, on arrays of boxes."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _numbers, _process
from ._errors import ContradictionWarning, InputError, warn

# As for `electroloc filter`. It lasts about two seconds.
DEFAULT_BUDGET = 200_000_000
MOST_AXES = 64
LARGEST_END = 1e100
# Stands for an infinite count or budget.
LARGEST_COUNT = 2**63 - 1
# Up to this many numbers, a contraction within the default budget runs in this process, which is far quicker to
# reach than a child. It then takes little memory, and a Ctrl-C waits no longer than the budget lasts.
SMALL = 4096


@dataclass(frozen=True, eq=False)
class Contraction:
    """Boxes that have shrunk without losing a solution.

    Attributes:
        boxes: Of the shape that was given. They are all NaN if there is no solution.
        tight: It is proven that no smaller boxes hold all the solutions.
        cause: Why there is no solution, or None. Boxes and regions are counted from 0.
    """

    boxes: NDArray[np.float64]
    tight: bool
    cause: str | None

    @property
    def empty(self) -> bool:
        """Whether it is proven that there is no solution."""
        return self.cause is not None


@dataclass(frozen=True, eq=False)
class Matching(Contraction):
    """A contraction that also says which points are the same. Its arrays are empty if there is no solution.

    Attributes:
        kernels: The indices of some boxes that are proven to hold distinct points.
        classes: A label for each box. Boxes with one label are proven to hold the same point.
    """

    kernels: NDArray[np.intp]
    classes: NDArray[np.intp]


def among(
    boxes: ArrayLike,
    regions: ArrayLike,
    *,
    at_least: ArrayLike = 0,
    at_most: ArrayLike = math.inf,
    scopes: Iterable[ArrayLike | None] | None = None,
    method: Literal["shortest-paths", "linear-program", "propagation", "separate"] = "shortest-paths",
    budget: float = DEFAULT_BUDGET,
) -> Contraction:
    """Shrinks boxes, each of which holds a point, given how many of the points lie in each region.

    >>> among([[[0, 9]], [[0, 9]]], [[[1, 2]], [[5, 6]]], at_least=1).boxes.tolist()
    [[[1.0, 6.0]], [[1.0, 6.0]]]

    Args:
        boxes: Closed boxes, of shape (boxes, axes, 2): the low and the high end on each axis. Ends may be infinite.
        regions: Closed boxes likewise, or one of shape (axes, 2).
        at_least: The lowest count, for all regions or for each.
        at_most: The highest count, likewise.
        scopes: For each region, the indices of the boxes that count, or None for all.
        method: As `--among` of `electroloc filter`. The first two are exact if the budget lasts.
        budget: Steps of work, or `math.inf`. The result is sound whatever it is.

    Returns:
        The boxes. If there is no solution it is `empty`, and there is a `ContradictionWarning`.

    Raises:
        InputError: A box, a count or an index makes no sense.
    """
    domains, places = _boxes(boxes, "boxes"), _boxes(regions, "regions", may_be_one=True)
    if places.shape[1] != domains.shape[1]:
        raise InputError(f"regions: they have {places.shape[1]} axes, and the boxes have {domains.shape[1]}")
    lows, highs = _counts(at_least, "at_least", len(places)), _counts(at_most, "at_most", len(places))
    if any(low > high or low == LARGEST_COUNT for low, high in zip(lows, highs, strict=True)):
        raise InputError("at_least: it must be finite, and no more than `at_most`")
    counts = list(zip(lows, highs, _scopes(scopes, len(places), len(domains)), strict=True))
    steps = _count(budget, "budget")
    is_small = domains.size + places.size <= SMALL and steps <= DEFAULT_BUDGET and method != "linear-program"
    found = _call("among", is_small, domains.tobytes(), domains.shape[1], places.tobytes(), counts, str(method), steps)
    return Contraction(*_unpack(found, domains.shape))


def nvector(
    boxes: ArrayLike,
    *,
    at_most: int | None = None,
    min_separation: float | None = None,
    method: Literal["exact", "graph", "per-axis"] = "exact",
    budget: float = DEFAULT_BUDGET,
) -> Matching:
    """Shrinks and matches boxes, each of which holds a point, given that few of the points are distinct.

    >>> nvector([[[0, 1]], [[5, 6]], [[0.5, 3]]], at_most=2).boxes.tolist()
    [[[0.5, 1.0]], [[5.0, 6.0]], [[0.5, 1.0]]]

    Args:
        boxes: Closed boxes, of shape (boxes, axes, 2): the low and the high end on each axis. Ends may be infinite.
        at_most: There are no more distinct points than this.
        min_separation: Distinct points are at least this far apart. Give this, `at_most` or both.
        method: As `--distinct` of `electroloc filter`.
        budget: Steps of work, or `math.inf`. The result is sound whatever it is.

    Returns:
        The boxes and their matches. If there is no solution it is `empty`, and there is a `ContradictionWarning`.

    Raises:
        InputError: A box or a limit makes no sense.
    """
    domains, steps = _boxes(boxes, "boxes"), _count(budget, "budget")
    if at_most is None and min_separation is None:
        raise InputError("nvector needs `at_most`, `min_separation` or both")
    least = None if min_separation is None else _separation(min_separation)
    most = None if at_most is None else _count(at_most, "at_most")
    is_small = domains.size <= SMALL and steps <= DEFAULT_BUDGET
    arguments = domains.tobytes(), domains.shape[1], most, least, str(method), steps
    found, kernels, classes = _call("nvector", is_small, *arguments)
    return Matching(*_unpack(found, domains.shape), np.array(kernels, np.intp), np.array(classes, np.intp))


def _call(function: str, is_small: bool, *arguments: object) -> Any:
    if not is_small:
        return _process.call(function, *arguments)
    try:
        return getattr(_native, function)(*arguments)
    except ValueError as error:
        raise InputError(str(error)) from None


def _unpack(
    found: tuple[bytes, bool, str | None], shape: tuple[int, ...]
) -> tuple[NDArray[np.float64], bool, str | None]:
    data, tight, cause = found
    if cause is None:
        return np.frombuffer(data, np.float64).reshape(shape).copy(), tight, None
    warn(f"no solution: {cause}", ContradictionWarning)
    return np.full(shape, np.nan), tight, cause


def _separation(value: object) -> float:
    try:
        least = float(value) if isinstance(value, Real) else math.nan
    except OverflowError:
        raise InputError("min_separation: it is too large for a float") from None
    if not 0 < least <= LARGEST_END:
        raise InputError(f"min_separation: expected a finite number above zero, found {value!r}")
    return least


def _boxes(values: ArrayLike, name: str, may_be_one: bool = False) -> NDArray[np.float64]:
    given = _numbers.array_of(values, name)
    given = given[np.newaxis] if may_be_one and given.ndim == 2 else given
    if given.ndim != 3 or given.shape[2] != 2 or not 1 <= given.shape[1] <= MOST_AXES:
        raise InputError(f"{name}: expected the shape (boxes, axes, 2) with 1 to {MOST_AXES} axes, found {given.shape}")
    boxes = given.astype(np.float64)
    low, high = given[..., 0], given[..., 1]
    faults = {
        "has an end that is NaN": np.isnan(boxes).any(axis=2),
        "is empty: the low end comes first": (low > high) | (low == np.inf) | (high == -np.inf),
        "has an end that is too large": (np.isfinite(given) & (abs(boxes) > LARGEST_END)).any(axis=2),
    }
    for cause, is_at_fault in faults.items():
        if is_at_fault.any():
            raise InputError(f"{name}, row {np.argwhere(is_at_fault)[0, 0]}: this box {cause}")
    # Rounding a region either way could lose a solution, under one count or the other.
    if not _numbers.are_float64(values):
        raise InputError(f"{name}: some of its ends are not exactly float64, so round them as you see fit")
    return boxes


def _count(value: Any, name: str) -> int:
    is_number: bool = isinstance(value, Real)
    if not (is_number and value >= 0 and (value == math.inf or value % 1 == 0)):
        raise InputError(f"{name}: expected a whole number, zero or more, found {value!r}")
    return LARGEST_COUNT if value == math.inf else min(int(value), LARGEST_COUNT)


def _counts(values: ArrayLike, name: str, regions: int) -> list[int]:
    array = _numbers.array_of(values, name)
    if array.shape not in [(), (regions,)]:
        raise InputError(f"{name}: expected one count, or one for each of {regions} regions, found {array.shape}")
    return [_count(value, name) for value in np.broadcast_to(array, regions).tolist()]


def _scopes(scopes: Iterable[ArrayLike | None] | None, regions: int, boxes: int) -> list[list[int] | None]:
    given = [None] * regions if scopes is None else list(scopes) if isinstance(scopes, Iterable) else None
    if given is None or len(given) != regions:
        raise InputError(f"scopes: expected one for each of {regions} regions")
    return [None if scope is None else _scope(scope, f"scopes, row {row}", boxes) for row, scope in enumerate(given)]


def _scope(scope: ArrayLike, name: str, boxes: int) -> list[int]:
    array = _numbers.array_of(scope, name)
    indices = [_count(index, name) for index in array.ravel().tolist()]
    if array.ndim != 1 or len(set(indices)) < len(indices) or max(indices, default=-1) >= boxes:
        raise InputError(f"{name}: expected a list of different indices below {boxes}")
    return indices
