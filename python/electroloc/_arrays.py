"""What the user gives as a column or as rows, as an array that loses no digit, mask or type."""

import array
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


def is_frame(value: object) -> bool:
    """By what it has, so that pandas need not be imported, and polars serves too."""
    return hasattr(type(value), "columns") and hasattr(type(value), "to_numpy")


def is_list(value: object) -> bool:
    """Whether it is a sequence whose items each have a type of their own."""
    return isinstance(value, Sequence) and not isinstance(value, str | bytes | array.array | memoryview)


def is_narrow(dtype: np.dtype[Any]) -> bool:
    """Whether it is float32 or float16."""
    return bool(dtype.kind == "f" and dtype.itemsize < 8)


def has_zone(values: object) -> bool:
    """Whether it is a column of pandas or polars with dates in a zone."""
    dtype = getattr(values, "dtype", None)
    return getattr(dtype, "tz", None) is not None or getattr(dtype, "time_zone", None) is not None


def of_column(values: Any) -> NDArray[Any]:
    """Dates with a zone come out in UTC."""
    if is_list(values):
        # numpy would make the items all floats or all text.
        return np.fromiter(values, object, len(values))
    if has_zone(values):
        # In a finer unit than their own, far dates would wrap around.
        unit = getattr(values.dtype, "unit", None) or values.dtype.time_unit
        return np.array(values, dtype=f"datetime64[{unit}]")
    if hasattr(values, "isna") and not isinstance(getattr(values, "dtype", None), np.dtype):
        return _of_nullable(values)
    plain: NDArray[Any] = values if np.ma.isMaskedArray(values) else np.asarray(values)
    if plain.dtype.kind == "f" and hasattr(values, "null_count"):
        # polars and Arrow turn integers into floats to make room for a null.
        items = values.to_pylist() if hasattr(values, "to_pylist") else values.to_list()
        if any(isinstance(item, int) for item in items):
            return of_column([np.nan if item is None else item for item in items])
    return plain


def of_rows(rows: Any) -> NDArray[Any]:
    """It has two axes only if the rows are alike."""
    if not is_list(rows):
        return of_column(rows)
    arrays = [of_column(row) for row in rows]
    if not arrays or any(row.ndim != 1 or row.shape != arrays[0].shape for row in arrays):
        return of_column(rows)
    return of_column([item for row in arrays for item in row]).reshape(len(arrays), len(arrays[0]))


def _of_nullable(values: Any) -> NDArray[Any]:
    """Of pandas. As floats, its integers would lose digits, and as objects, its narrow floats would pass for wide."""
    is_present = ~np.asarray(values.isna())
    present = np.asarray(values[is_present], dtype=getattr(values.dtype, "numpy_dtype", None))
    if is_narrow(present.dtype):
        filled = np.full(is_present.shape, np.nan, present.dtype)
    else:
        filled = np.array(values.astype(object))
    if present.dtype.kind in "iuf":
        filled[is_present] = present
    return filled
