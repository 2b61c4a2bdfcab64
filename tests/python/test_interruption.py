"""The engine runs beside the interpreter, and stops when it is told to.

The mission is a named pipe here, so the engine is certainly at work until the test lets it go.
"""

import errno
import os
import select
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

import electroloc

# Only a failing test waits this long.
PATIENCE = 120
# A shell has its background jobs ignore Ctrl-C. A `preexec_fn` could deadlock, since this process has threads.
HEARING_CTRL_C = """
import os, signal, sys
signal.signal(signal.SIGINT, signal.SIG_DFL)
signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
os.execv(sys.executable, [sys.executable, *sys.argv[1:]])
"""
SOLVE = """
import electroloc
try:
    electroloc.solve("mission.yaml")
except KeyboardInterrupt:
    print("interrupted", flush=True)
    input()
    print(electroloc.simulate("cycloid", duration=1)["version"])
"""
IN_A_THREAD = """
import concurrent.futures, electroloc, signal
signal.signal(signal.SIGINT, lambda *_: None)
print(repr(concurrent.futures.ThreadPoolExecutor().submit(electroloc.solve, "mission.yaml").exception()))
"""


@pytest.fixture(autouse=True)
def mission_that_never_ends():
    Path("mission.yaml").write_text("""
version: 1
dimension: 2
explorers: {auv: {odometry: {file: pipe, error: {vx: 1, vy: 1, yaw_rate: 1}}}}
""")
    os.mkfifo("pipe")


def pipe_once_it_is_read():
    """A plain `open` would wait for ever on an engine that failed to start."""
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            return open(os.open("pipe", os.O_WRONLY | os.O_NONBLOCK), "wb", buffering=0)
        except OSError as error:
            assert error.errno == errno.ENXIO and time.monotonic() < deadline, "the engine does not read the pipe"
        time.sleep(0.01)


@contextmanager
def engine_at_work():
    """Waits until the engine reads the pipe. On leaving, it insists that the engine lets go of it."""
    with pipe_once_it_is_read() as pipe:
        yield
        closing = select.poll()
        closing.register(pipe, select.POLLERR)
        assert closing.poll(PATIENCE * 1000), "the engine is still running"


@contextmanager
def python(*arguments):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", HEARING_CTRL_C, *arguments], start_new_session=True, **pipes) as child:
        try:
            yield child
        finally:
            if child.poll() is None:
                with suppress(ProcessLookupError):
                    os.killpg(child.pid, signal.SIGKILL)


@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_ctrl_c_stops_the_work_and_the_interpreter_goes_on(send):
    with python("-c", SOLVE) as child:
        with engine_at_work():
            send(child.pid, signal.SIGINT)
            assert select.select([child.stdout], [], [], PATIENCE)[0], "the interpreter was not interrupted"
            assert child.stdout.readline() == "interrupted\n"
        assert child.communicate("\n", PATIENCE)[0] == "1\n"


def test_ctrl_c_stops_a_solve_in_another_thread():
    with python("-c", IN_A_THREAD) as child, engine_at_work():
        os.killpg(child.pid, signal.SIGINT)
        assert child.communicate(timeout=PATIENCE)[0] == "KeyboardInterrupt()\n"


def test_the_work_ends_with_an_interpreter_that_is_killed(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with python("-c", SOLVE) as child, engine_at_work():
        child.kill()


def test_ctrl_c_stops_the_command():
    with python("-m", "electroloc", "solve", "mission.yaml", "--out", "out") as child, engine_at_work():
        child.send_signal(signal.SIGINT)
        assert child.wait(PATIENCE) == -signal.SIGINT


def test_other_threads_go_on_and_the_engines_death_is_an_exception(monkeypatch):
    started, start = [], subprocess.Popen

    def watched(*arguments, **options):
        started.append(start(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", watched)
    with ThreadPoolExecutor() as pool:
        solving = pool.submit(electroloc.solve, "mission.yaml")
        with engine_at_work():
            assert electroloc.simulate("cycloid", duration=1)["version"] == 1 and not solving.done()
            # As the kernel does when memory runs out.
            started[0].kill()
        with pytest.raises(electroloc.RunError, match="ended by signal 9"):
            solving.result(PATIENCE)
