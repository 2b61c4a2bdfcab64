"""The `electroloc` command that the wheel installs."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line of this process, and returns the exit status."""
    # Python's own handler would not run until the work was done.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run(sys.argv[1:])
