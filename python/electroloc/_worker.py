"""The child process, which calls one function of the compiled module.

It is run as a script, with the standard library alone. The call comes marshalled on standard
input, and a value goes back the same way. `run` prints as the command does, and gives the status.
"""

import _thread
import marshal
import os
import signal
import sys

BAD_INPUT = 2


def end_with_the_parent() -> None:
    """The parent keeps standard input open, so that its end is noticed even when it is killed."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def main() -> int:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.path.insert(0, os.path.dirname(__file__))
    name, arguments = marshal.load(sys.stdin.buffer)
    _thread.start_new_thread(end_with_the_parent, ())
    try:
        value = getattr(__import__("_native"), name)(*arguments)
    except ValueError as error:
        sys.stderr.buffer.write(f"error: {error}\n".encode())
        return BAD_INPUT
    if name == "run":
        return int(value)
    marshal.dump(value, sys.stdout.buffer)
    return 0


if __name__ == "__main__":
    sys.exit(main())
