"""Bad input raises the command's message, in the user's terms."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import command, mission_of, odometry_of, straight

import electroloc

KEY = "explorers.auv.odometry"


def message(function, *arguments, **options):
    with pytest.raises(electroloc.InputError) as caught:
        function(*arguments, **options)
    assert tempfile.gettempdir() + "/electroloc-" not in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize("text", ["version: 1\ndimensoin: 2\n", "version: 9\n", "[", None])
def test_the_message_for_a_file_is_the_commands(text):
    if text is not None:
        Path("-m.yaml").write_text(text)
    expected = command("check", "--", "-m.yaml", status=2).stderr
    for function in (electroloc.solve, electroloc.check, electroloc.calibrate, electroloc.load):
        assert f"error: {message(function, '-m.yaml')}\n" == expected


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (straight() | {"vx": [1, 1, 1, "fast", 1, 1]}, ", row 3: `fast` in the column `vx` is not a number"),
        (straight() | {"time": [0, np.inf, 2, 3, 4, 5]}, ", row 1: `inf` is not a time"),
        (straight() | {"vx": [1, 1, 1, 1, "x", 1], "note": ["a\nb\r\nc", *"bcdef"]}, ", row 4: `x` in the column"),
        (straight() | {"vx": [1, 1, 2j, 1, 1, 1]}, ", row 2: in the column `vx`, expected a number"),
        ({"time": [0, None], "vx": [1, None], "yaw_rate": [0, None]}, ", row 1: `NaN` is not a time"),
        (straight() | {"time": np.arange(6) + 1.75e18}, ", row 0: the time `1.75e+18` is out of range"),
        ({"vx": [1], "yaw_rate": [0]}, ": expected a header with the column `time`"),
        (straight() | {"vx": np.ones(5)}, ": the column `vx` has 5 rows, and `time` has 6"),
        (straight() | {"vx": np.ones((6, 3))}, ": the column `vx` needs one value a row"),
        (straight() | {"vx": 1}, ": the column `vx` needs one value a row"),
        (pd.DataFrame([[0, 1, 1]], columns=["time", "vx", "vx"]), ": two columns have the heading `vx`"),
        ({"time": [0, 1], "vx": [np.ones((2, 2)), np.ones((2, 3))]}, ", row 0: in the column `vx`, expected a number"),
        ({"time_ms": np.array([10**9], "timedelta64[D]")}, ", row 0: in the column `time_ms`, 86400000000000 seconds"),
        ({"time": pd.Series([0, 1]), "vx": pd.Series([1, 2])[::-1]}, ": its series have different indexes"),
        ({"time": [0], "note": [b"\xff"]}, ": some of its text is not Unicode"),
        (np.zeros((6, 3)), ": this array has no headings"),
        (pd.DataFrame(), ": this table has no columns"),
        (3, ": expected a path, a data frame"),
    ],
)
def test_a_bad_table_is_named_by_its_key_and_row(table, expected):
    assert message(electroloc.solve, mission_of(table)).startswith(KEY + expected)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"max_sped": 1}, f"mission: {KEY}: unknown key `max_sped`; did you mean `max_speed`?"),
        ({"max_speed": -1}, f"mission: {KEY}.max_speed: expected"),
        ({"max_speed": np.nan}, f"mission: {KEY}.max_speed: expected a number"),
        ({"max_speed": True}, f"mission: {KEY}.max_speed: expected a number"),
        ({"max_speed": {1, 2}}, f"{KEY}.max_speed: expected a number, a time or text, found set"),
        ({"columns": ["time", "vx"]}, f"{KEY}: this table has headings"),
        ({"file": np.zeros((6, 3)), "columns": ["time", "vx"]}, f"{KEY}: `columns` needs an array of shape (rows, 2)"),
        ({"file": [np.ones((2, 2)), np.ones((2, 3))], "columns": ["time", "vx"]}, f"{KEY}: `columns` needs an array"),
        (
            {"file": {"time": np.arange(6).astype("timedelta64[ms]")}, "columns": {"time": {"scale": 2}}},
            f"{KEY}: durations have a unit of their own",
        ),
    ],
)
def test_a_bad_value_is_named_by_its_key(keys, expected):
    mission = mission_of(straight())
    odometry_of(mission).update(keys)
    assert message(electroloc.check, mission).startswith(expected)


def test_bad_arguments_are_refused(monkeypatch):
    # As Jupyter does.
    monkeypatch.setenv("CLICOLOR_FORCE", "1")
    mission, endless = mission_of(straight()), {}
    endless["explorers"] = endless
    assert message(electroloc.solve, 3) == "mission: expected a path or a dict, found int"
    assert message(electroloc.solve, {}).startswith("mission: `version")
    assert "nesting is over the limit" in message(electroloc.solve, endless)
    assert message(electroloc.solve, mission, 3) == "out: expected a path, found int"
    assert message(electroloc.solve, mission, threads=0).startswith("threads: expected")
    assert message(electroloc.solve, mission, window=-1).endswith("expected a positive number")
    assert message(electroloc.solve, mission, map_band=[[1], [2, 3]]) == "map_band: its rows differ in length"
    assert message(electroloc.calibrate) == "no mission is given"
    assert "neither a file nor a built-in scenario" in message(electroloc.simulate, "cove")
    assert message(electroloc.simulate, {"version": 1, "duratoin": 1}).startswith("scenario: unknown key `duratoin`")
    assert message(electroloc.simulate, "cave", bag=True).startswith("bag:")
    assert message(electroloc.init, {"../dvl": straight()}) == "logs: '../dvl' cannot be the name of a file"
    assert message(electroloc.calibrate, mission, mission_of({"vx": [1]})).startswith(KEY)


def test_no_result_names_a_temporary_file(tmp_path):
    with pytest.warns(electroloc.InputWarning, match=f"^{KEY}"):
        result = electroloc.solve(mission_of(straight() | {"pitch": np.zeros(6)}), "out")
    assert result.warnings[0].startswith(KEY)
    for name, data in result.files.items():
        assert (tmp_path / "out" / name).read_bytes() == data and b"/electroloc-" not in data
    assert "/electroloc-" not in result.text


def test_a_temporary_folder_is_left_empty(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    electroloc.solve(mission_of(straight()))
    message(electroloc.solve, mission_of({"vx": [1]}))
    assert list(tmp_path.iterdir()) == []


def test_what_is_not_the_inputs_fault_is_a_run_error(monkeypatch):
    with pytest.raises(electroloc.RunError, match="cannot write"):
        electroloc.solve(mission_of(straight()), "x" * 300 + "/out")
    monkeypatch.setattr(sys, "executable", "")
    with pytest.raises(electroloc.RunError, match="cannot start the engine"):
        electroloc.solve("mission.yaml")
