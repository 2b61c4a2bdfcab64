"""Running the engine in a child process.

There Ctrl-C can stop it at any point, and neither a lack of memory nor a fault takes the
interpreter with it. Waiting for it does not hold the interpreter's lock.
"""

import contextlib
import marshal
import os
import re
import signal
import subprocess
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._errors import ContradictionWarning, InputError, InputWarning, RunError, warn

WORKER = Path(__file__).with_name("_worker.py")
DONE, BAD_INPUT, CONTRADICTION = 0, 2, 3
# An endless wait would not be interrupted on Windows, nor by `_thread.interrupt_main`.
WAIT_SECONDS = 0.1


@dataclass(frozen=True)
class Output:
    """What a command printed that came to an end with a result."""

    text: str
    warnings: list[str]
    contradiction: str | None


def run(
    command: str,
    inputs: Iterable[str],
    flags: Mapping[str, object],
    restate: Callable[[str], str],
    threads: int | None = None,
) -> Output:
    """Runs a command, and raises or warns of what it complains of, in the words that `restate` gives."""
    words = [command, *(word for name, value in flags.items() for word in _flag(name, value)), "--", *inputs]
    status, printed, complaints = _spawn("run", (words,), threads)
    warnings, error = _split(restate(complaints))
    for warning in warnings:
        warn(warning, InputWarning)
    if status not in (DONE, CONTRADICTION):
        raise _failure(status, error)
    if status == CONTRADICTION:
        warn(error, ContradictionWarning)
    return Output(printed.decode(errors="replace").rstrip(), warnings, error if status == CONTRADICTION else None)


def call(function: str, *arguments: object) -> Any:
    """What a function of the compiled module returns."""
    status, printed, complaints = _spawn(function, arguments)
    if status != DONE:
        raise _failure(status, _split(complaints)[1])
    return marshal.loads(printed)


def _flag(name: str, value: object) -> list[str]:
    """A switch for True, nothing for False or None, and the flag once for each item of a list."""
    flag = "--" + name.replace("_", "-")
    if value is None or isinstance(value, bool):
        return [flag] if value else []
    return [f"{flag}={item}" for item in (value if isinstance(value, list) else [value])]


def _spawn(function: str, arguments: tuple[Any, ...], threads: int | None = None) -> tuple[int, bytes, str]:
    """The exit status, standard output and standard error of the worker."""
    # Jupyter forces colours, which would end up in the messages.
    environment = {**os.environ, "NO_COLOR": "1"}
    if threads is not None:
        environment["RAYON_NUM_THREADS"] = str(threads)
    pipe, request = subprocess.PIPE, marshal.dumps((function, arguments))
    try:
        words = [sys.executable or "", "-S", str(WORKER)]
        child = subprocess.Popen(words, stdin=pipe, stdout=pipe, stderr=pipe, env=environment)
    except OSError as error:
        raise RunError(f"cannot start the engine with the interpreter {sys.executable!r}: {error}") from error
    # `communicate` would close it, and the child takes that for the end of its parent.
    lifeline, child.stdin = child.stdin, None
    assert lifeline is not None
    with child:
        try:
            # A child that has failed already says why in its status.
            with contextlib.suppress(BrokenPipeError):
                lifeline.write(request)
                lifeline.flush()
            while True:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    printed, complaints = child.communicate(timeout=WAIT_SECONDS)
                    return child.returncode, printed, complaints.decode(errors="replace")
        finally:
            child.kill()
            child.wait()
            with contextlib.suppress(BrokenPipeError):
                lifeline.close()


def _split(complaints: str) -> tuple[list[str], str]:
    """The warnings and the error in what a command wrote to standard error."""
    stray, *parts = re.split(r"^(warning|error): ", complaints, flags=re.MULTILINE)
    marked = [(kind, text.rstrip()) for kind, text in zip(parts[::2], parts[1::2], strict=True)]
    errors = [text for kind, text in marked if kind == "error"]
    # The advice on usage is for the command line.
    error = re.split(r"\n\n(?:Usage:|For more information)", errors[-1])[0] if errors else stray.strip()
    return [text for kind, text in marked if kind == "warning"], error


def _failure(status: int, error: str) -> BaseException:
    if status == BAD_INPUT:
        return InputError(error)
    # Ctrl-C reaches the child of every thread, but Python raises it in the main one only.
    if status == -signal.SIGINT:
        return KeyboardInterrupt()
    if status < 0:
        return RunError(f"the engine was ended by signal {-status} ({signal.strsignal(-status)})\n{error}".rstrip())
    return RunError(error or f"the engine ended with status {status}")
