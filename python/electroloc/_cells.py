"""Single values as the text that the engine reads, with no digit lost."""

import datetime
import decimal
import os
from typing import Any

import numpy as np

MISSING = "NaN"
NO_TIME = "NaT"
# For numpy's units of time: how many seconds each has, or how many decimals of one.
TICKS = {"W": 604_800, "D": 86_400, "h": 3_600, "m": 60, "s": 1}
DECIMALS = {"ms": 3, "us": 6, "ns": 9, "ps": 12, "fs": 15, "as": 18}


def of_float(value: float) -> str:
    """The shortest decimal that reads back the same. `7.0` is `7`, since pandas turns ids with gaps into floats."""
    return repr(value).removesuffix(".0") if value == value else MISSING


def of_duration(value: np.timedelta64) -> str:
    """Exact seconds."""
    if np.isnat(value):
        return NO_TIME
    unit, step = np.datetime_data(value.dtype)
    count = int(value.astype(np.int64)) * step
    if unit in TICKS:
        return str(count * TICKS[unit])
    if unit not in DECIMALS:
        raise TypeError(f"a {value.dtype} is no fixed number of seconds")
    whole, fraction = divmod(abs(count), 10 ** DECIMALS[unit])
    return f"{'-' if count < 0 else ''}{whole}.{fraction:0{DECIMALS[unit]}}".rstrip("0").rstrip(".")


def of_dates(values: Any, is_utc: bool) -> list[str]:
    """ISO 8601 of an array of datetime64. With no zone, the engine warns that it assumes UTC."""
    is_fine = np.datetime_data(values.dtype)[0] in DECIMALS
    texts = np.datetime_as_string(values, unit=None if is_fine else "s", timezone="UTC" if is_utc else "naive")
    return list(texts.tolist())


def of_value(value: Any) -> str:
    """Any scalar of Python, numpy or pandas. It raises `TypeError` for what is none."""
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, bytes | os.PathLike):
        return os.fsdecode(value)
    if value is np.ma.masked or type(value).__name__ == "NAType":
        return MISSING
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, np.datetime64):
        return of_dates(np.array([value]), is_utc=False)[0]
    if isinstance(value, datetime.timedelta):
        # That of pandas has nanoseconds, which numpy would drop.
        return of_duration(value.to_timedelta64() if hasattr(value, "to_timedelta64") else np.timedelta64(value))
    if isinstance(value, np.timedelta64):
        return of_duration(value)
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
