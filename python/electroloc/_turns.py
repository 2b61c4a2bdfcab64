"""Calls that write to one path take turns, so that each reads back what it wrote."""

import contextlib
import hashlib
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

WAIT_SECONDS = 0.05


@contextlib.contextmanager
def turn_at(output: str | None) -> Iterator[None]:
    """Waits for other threads and processes. Where the system has no such locks, the call goes on without."""
    with contextlib.ExitStack() as held:
        if output is not None:
            with contextlib.suppress(OSError):
                _take(_lock_file(output), held)
        yield


def pause() -> None:
    """Between attempts. A wait in the lock itself would not hear `_thread.interrupt_main`."""
    time.sleep(WAIT_SECONDS)


def _lock_file(output: str) -> Path:
    """It is not at the output, which the engine exchanges, and whose parent it locks itself."""
    digest = hashlib.sha256(os.fsencode(os.path.realpath(output))).hexdigest()[:32]
    return Path(tempfile.gettempdir(), f"electroloc-{digest}.lock")


def _take(path: Path, held: contextlib.ExitStack) -> None:
    if sys.platform == "win32":
        return
    import fcntl

    while True:
        file = os.open(path, os.O_RDONLY | os.O_CREAT | os.O_NOFOLLOW, 0o600)
        with contextlib.ExitStack() as attempt, contextlib.suppress(BlockingIOError, FileNotFoundError):
            attempt.callback(os.close, file)
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # Whoever had the turn before has removed the file that it locked.
            if os.path.samestat(os.fstat(file), path.stat()):
                attempt.callback(path.unlink, missing_ok=True)
                held.push(attempt.pop_all())
                return
        pause()
