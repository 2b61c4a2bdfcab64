"""Refusing float32 and float16 where their rounding is an error that no bound was meant to cover."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import is_narrow
from ._errors import InputError
from ._headings import Kind

# The widest step between neighbouring values, and when a mere conversion is right. Times are taken for seconds,
# the coarsest unit. The step of degrees is still millimetres if they are radians.
LIMITS = {
    Kind.TIME: (1e-6, "they are exact, or `clock_offset` covers the rounding"),
    Kind.DEGREES: (1e-9, "the bounds cover the rounding"),
    Kind.METRES: (1e-3, "the bounds cover the rounding"),
    Kind.NAME: (1.0, "no two names were rounded to one"),
}


def check(values: NDArray[Any], kind: Kind, subject: str, scale: float = 1.0) -> None:
    """Raises `InputError` if these values, times `scale`, are too coarse for their kind."""
    widest, condition = LIMITS[kind]
    for narrow in _narrow_among(values):
        largest = float(np.abs(narrow[np.isfinite(narrow)]).max(initial=0))
        step = float(np.finfo(narrow.dtype).eps) * 2.0 ** (int(np.frexp(largest)[1]) - 1)
        if largest > 0 and step * scale > widest:
            raise InputError(
                f"{subject} is {narrow.dtype.name}, which near {largest:.9g} has steps of {step:.2g}: read the values "
                f"from their source as float64. Converting them brings no digit back, so do that only if {condition}"
            )


def _narrow_among(values: NDArray[Any]) -> list[NDArray[Any]]:
    present = np.ma.compressed(values)
    if present.dtype.kind == "O":
        return [np.array([one for one in present if isinstance(one, of)], of) for of in (np.float32, np.float16)]
    return [present] if is_narrow(present.dtype) else []
