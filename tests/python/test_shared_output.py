"""Calls that write to one place each return their own result."""

import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support import command, mission_of, straight

import electroloc
from electroloc import _process, _turns

# Only a failing test waits this long.
PATIENCE = 120


def after_the_first_run(monkeypatch, action):
    """Does something between the engine's end and the reading of its files."""
    run, actions = _process.run, [action]

    def then_act(*arguments):
        output = run(*arguments)
        if actions:
            actions.pop()()
        return output

    monkeypatch.setattr(_process, "run", then_act)


def rows_solved(rows, out):
    return electroloc.solve(mission_of(straight(rows)), out).poses["auv"].rows


def dimension_simulated(dimension, out):
    return electroloc.simulate({2: "cycloid", 3: "dive"}[dimension], out, duration=5)["dimension"]


@pytest.mark.parametrize("call", [rows_solved, dimension_simulated])
def test_a_second_call_does_not_replace_what_the_first_has_yet_to_read(call, monkeypatch, tmp_path):
    Path("temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    waits_or_is_done, second, pause = threading.Event(), [], _turns.pause
    monkeypatch.setattr(_turns, "pause", lambda: (waits_or_is_done.set(), pause()))
    with ThreadPoolExecutor() as pool:

        def start_the_second():
            second.append(pool.submit(call, 3, tmp_path / "out"))
            second[0].add_done_callback(lambda _: waits_or_is_done.set())
            assert waits_or_is_done.wait(PATIENCE)

        after_the_first_run(monkeypatch, start_the_second)
        assert (call(2, "out"), second[0].result(PATIENCE)) == (2, 3)
    assert list(Path("temporary").iterdir()) == []


def test_results_that_the_command_replaced_are_not_returned(monkeypatch):
    command("simulate", "cycloid", "--duration", 1, "--out", "other")
    after_the_first_run(monkeypatch, lambda: command("solve", "other", "--out", "out"))
    with pytest.raises(electroloc.RunError, match="another program replaced the results"):
        rows_solved(2, "out")


@pytest.mark.filterwarnings("ignore::electroloc.InputWarning")
@pytest.mark.parametrize("spelling", ["{}", "{}/", "./{}//mission.yaml", "{}/../{}/."])
def test_a_mission_knows_its_results_under_any_name(spelling):
    name = 'é <b> & "c" \\\t'
    electroloc.simulate("cycloid", name, duration=1)
    assert electroloc.solve(spelling.replace("{}", name), "out").guaranteed
    Path(name, "mission.yaml").rename(Path(name, "mission.yml"))
    assert electroloc.solve(name, "out").guaranteed
