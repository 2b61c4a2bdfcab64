"""Exceptions and warnings."""

import inspect
import os
import warnings


class Error(Exception):
    """What `InputError` and `RunError` have in common."""


class InputError(Error, ValueError):
    """Bad input, for which the command exits with status 2. The message has the place and the cause."""


class RunError(Error, RuntimeError):
    """The input was fine but the work could not finish, as on a full disk or with no memory left."""


class InputWarning(UserWarning):
    """Something in the input looks odd, or rests on a guess. The work goes on."""


class ContradictionWarning(UserWarning):
    """The measurements contradict their bounds, or the constraints each other. The result says where."""


def warn(message: str, category: type[Warning]) -> None:
    """Warns on the line that called into the package."""
    level, frame = 1, inspect.currentframe()
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
