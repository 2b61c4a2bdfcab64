"""Single values as the text that the engine reads, with no digit lost."""

import datetime
import decimal
import os
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

MISSING = "NaN"
EPOCH = datetime.datetime(1970, 1, 1)
# For numpy's units of time: how many seconds each has, or how many decimals of one.
TICKS = {"W": 604_800, "D": 86_400, "h": 3_600, "m": 60, "s": 1}
DECIMALS = {"ms": 3, "us": 6, "ns": 9, "ps": 12, "fs": 15, "as": 18}

Duration: TypeAlias = datetime.timedelta | np.timedelta64


def of_float(value: float) -> str:
    """The shortest decimal that reads back the same. `7.0` is `7`, since pandas turns ids with gaps into floats."""
    return repr(value).removesuffix(".0") if value == value else MISSING


def as_seconds(value: Duration) -> str:
    """A duration as an exact number, which the engine multiplies by any unit that it finds for it."""
    count, decimals = _ticks(value)
    whole, fraction = divmod(abs(count), 10**decimals)
    return f"{'-' if count < 0 else ''}{whole}{_fraction(fraction, decimals)}"


def as_instant(value: Duration) -> str:
    """A duration as the date so long after 1970, which is the same time to the engine, and which no unit scales."""
    count, decimals = _ticks(value)
    whole, fraction = divmod(count, 10**decimals)
    try:
        return f"{(EPOCH + datetime.timedelta(seconds=whole)).isoformat()}{_fraction(fraction, decimals)}Z"
    except OverflowError:
        raise TypeError(f"{as_seconds(value)} seconds are out of range") from None


def as_period(value: Duration) -> str:
    """A duration as in ISO 8601, `PT1.5S`. The engine copies it to the results, but reads no number from it."""
    return f"PT{as_seconds(value)}S".replace("PT-", "-PT")


def _ticks(value: Any) -> tuple[int, int]:
    """How many ticks a duration has, and how many decimals of a second one is."""
    # That of pandas has nanoseconds.
    value = value.to_timedelta64() if hasattr(value, "to_timedelta64") else value
    if isinstance(value, datetime.timedelta):
        return value // datetime.timedelta(microseconds=1), DECIMALS["us"]
    unit, step = np.datetime_data(value.dtype)
    if unit not in TICKS and unit not in DECIMALS:
        raise TypeError(f"a {value.dtype} is no fixed number of seconds")
    return int(value.astype(np.int64)) * step * TICKS.get(unit, 1), DECIMALS.get(unit, 0)


def _fraction(digits: int, decimals: int) -> str:
    return f".{digits:0{decimals}}".rstrip("0") if digits else ""


def of_dates(values: Any, is_utc: bool) -> list[str]:
    """ISO 8601 of an array of datetime64. With no zone, the engine warns that it assumes UTC."""
    is_fine = np.datetime_data(values.dtype)[0] in DECIMALS
    texts = np.datetime_as_string(values, unit=None if is_fine else "s", timezone="UTC" if is_utc else "naive")
    return list(np.where(np.isnat(values), MISSING, texts).tolist())


def of_value(value: Any, of_duration: Callable[[Duration], str] = as_seconds) -> str:
    """Any scalar of Python, numpy or pandas. It raises `TypeError` for what is none."""
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, bytes | os.PathLike):
        return os.fsdecode(value)
    if value is np.ma.masked or type(value).__name__ in ("NAType", "NaTType"):
        return MISSING
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, np.datetime64):
        return of_dates(np.array([value]), is_utc=False)[0]
    if isinstance(value, datetime.timedelta | np.timedelta64):
        return MISSING if isinstance(value, np.timedelta64) and np.isnat(value) else of_duration(value)
    if isinstance(value, int | np.integer | np.bool_):
        return str(int(value))
    if isinstance(value, float | np.floating) and (float(value) == value or value != value):
        return of_float(float(value))
    if isinstance(value, decimal.Decimal | np.floating):
        return str(value)
    raise TypeError(f"expected a number, a time or text, found {type(value).__name__}")


def nanoseconds(seconds: str) -> int:
    """Of a time as the engine prints it."""
    whole, _, fraction = seconds.partition(".")
    return int(whole + fraction.ljust(9, "0"))
