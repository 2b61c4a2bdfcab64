"""`load`, `check`, `init`, `calibrate` and `simulate`."""

import copy
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import command, mission_of, odometry_of, straight

import electroloc

pytestmark = pytest.mark.filterwarnings("ignore::electroloc.InputWarning")
LOGS = ["auv_odometry", "auv_attitude", "auv_depth", "auv_fixes_gps", "auv_fixes_usbl"]


@pytest.fixture
def logs(dive):
    """The dive's logs in the folder `logs`, and as frames."""
    Path("logs").mkdir()
    files = [shutil.copy(dive[0] / f"{name}.csv", "logs") for name in LOGS]
    return {Path(file).stem: pd.read_csv(file) for file in files}


def test_load_reads_values_as_the_engine_does(tmp_path):
    Path("m.yaml").write_text("""
version: 1
dimension: 2
arena: {x: [-.inf, 1e3]}
explorers:
  007: &robot
    odometry:
      file: "010"
      columns: {vx: "1.10"}
      error: {vx: 1e-2, vy: 0.5, yaw_rate: 2}  # guess: by eye
  no: {<<: *robot, halts_at: 0.50}
  late: {<<: *robot, halts_at: 1750000000.123456789}
""")
    mission = electroloc.load("m.yaml")
    odometry = {
        "file": str(tmp_path / "010"),
        "columns": {"vx": "1.10"},
        "error": {"vx": 0.01, "vy": 0.5, "yaw_rate": 2},
    }
    assert mission["explorers"] == {
        "007": {"odometry": odometry},
        "no": {"odometry": odometry, "halts_at": 0.5},
        "late": {"odometry": odometry, "halts_at": "1750000000.123456789"},
    }
    assert mission["arena"] == {"x": [-np.inf, 1000]}
    assert mission.guesses == {"explorers.007.odometry.error": "by eye"}


def test_check_gives_the_commands_table_as_arrays(dive):
    found = electroloc.check(np.str_(dive[0]))
    assert repr(found) + "\n" == command("check", dive[0]).stdout
    streams = electroloc.check(mission_of(straight() | {"time": [0, 1, 2, 3, 4, 5.25]})).streams
    assert streams.to_pandas().iloc[0].tolist() == [
        "auv odometry",
        6,
        pd.Timestamp(0),
        pd.Timestamp(5_250_000_000),
        5 / 5.25,
        1.25,
    ]


def test_init_writes_the_commands_file(logs):
    command("init", "logs", "--out", "expected.yaml", "--preset", "survey-dvl")
    mission = electroloc.init("logs", "m.yaml", presets="survey-dvl")
    assert Path("m.yaml").read_text() == Path("expected.yaml").read_text()
    assert mission == electroloc.init("logs", presets=["survey-dvl"]) != electroloc.init("logs")
    with pytest.raises(electroloc.InputError, match="would be overwritten"):
        electroloc.init("logs", "m.yaml")
    assert electroloc.init("logs", "m.yaml", force=True) != mission


def test_frames_are_drafted_and_calibrated_as_their_files_are(logs):
    command("init", "logs", "--out", "m.yaml")
    expected = json.loads(command("calibrate", "m.yaml", "--write", "m.yaml", "--json").stdout)
    found = electroloc.calibrate(electroloc.init(logs))
    assert odometry_of(found.mission)["file"] is logs["auv_odometry"]
    assert found.agrees and found.median_width == expected["median_width"]
    assert [(one["key"], one["basis"]) for one in found.findings] == [
        (one["key"], one["basis"]) for one in expected["findings"]
    ]
    assert found.mission.guesses == electroloc.load("m.yaml").guesses
    assert electroloc.solve(found.mission).files["auv.csv"] == electroloc.solve("m.yaml").files["auv.csv"]


def test_a_guess_is_reported_until_it_is_changed_or_confirmed(logs):
    mission = copy.deepcopy(electroloc.init(logs)).copy()
    speed, world = "explorers.auv.odometry.max_speed", "explorers.auv.odometry.world"
    before = set(mission.guesses)
    assert {speed, world} <= before
    odometry_of(mission)["max_speed"] = 1.5
    mission.confirm(world)
    with pytest.warns(electroloc.InputWarning, match="still marked as guesses"):
        assert {one["key"] for one in electroloc.check(mission).guesses} == before - {speed, world}
    with pytest.raises(electroloc.InputError, match="not one of the mission's guesses"):
        mission.confirm(world)


def test_a_file_that_is_written_from_frames_moves_with_its_streams(logs):
    drafted = electroloc.init(logs, "first/m.yaml")
    found = electroloc.calibrate(electroloc.init(logs), write="first/calibrated.yaml")
    expected = [electroloc.check(mission).streams["rows"].tolist() for mission in (drafted, found.mission)]
    Path("first").rename("second")
    assert [
        electroloc.check(f"second/{name}.yaml").streams["rows"].tolist() for name in ("m", "calibrated")
    ] == expected


def test_calibrate_takes_several_dives_with_their_truths_and_changes_no_file():
    first, second = (electroloc.simulate("cycloid", out, seed=seed, duration=30) for out, seed in [("a", 1), (None, 2)])
    text = Path("a/mission.yaml").read_text()
    found = electroloc.calibrate("a", second, margin=0.5)
    assert [one["mission"] for one in found.dives] == ["a/mission.yaml", "mission 2"]
    assert Path("a/mission.yaml").read_text() == text
    assert odometry_of(found.mission)["error"] != odometry_of(first)["error"]
    assert electroloc.solve(found.mission).summary["truth"]["poses_outside"] == 0


def test_simulate_writes_the_commands_files_from_a_dict():
    odometry = {"error": {"vx": 0.02, "vy": 0.02, "yaw_rate": np.float64(0.01)}}
    path = {"kind": "cycloid", "radius": 5, "period": 20, "drift_radius": 1.5, "drift_period": 170}
    scenario = {"version": 1, "dimension": 2, "duration": 5, "explorers": [{"path": path, "odometry": odometry}]}
    scenario["explorers"][0]["name"] = "auv"
    Path("scenario.yaml").write_text(json.dumps(scenario))
    command("simulate", "scenario.yaml", "--seed", 3, "--out", "expected")
    mission = electroloc.simulate(scenario, "out", seed=3)
    assert Path(odometry_of(mission)["file"]).read_text() == Path("expected/auv_odometry.csv").read_text()
    assert mission.text.startswith("Simulated 5 s in 2-D")
