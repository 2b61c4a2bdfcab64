"""A result is the command's, and can be looked at."""

import html
import json
import pickle
import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from support import assert_is_file, command, contradictory, mission_of, straight

import electroloc

SCENARIOS = [("dive", 200), ("cave", 20), ("team", 20), ("wreck", 10)]


@pytest.fixture(autouse=True)
def closing_figures():
    yield
    plt.close("all")


def tables_of(result):
    tables = {**result.poses, **result.samples}
    for kind in ("detections", "fixes"):
        tables |= {f"{name}_{kind}": table for name, table in getattr(result, kind).items()}
    others = {name: getattr(result, name) for name in ("landmarks", "coverage", "water", "objects", "guard")}
    return tables | {name: table for name, table in others.items() if table is not None}


@pytest.mark.filterwarnings("ignore::electroloc.InputWarning")
@pytest.mark.parametrize(("scenario", "seconds"), SCENARIOS)
def test_every_table_and_the_summary_are_the_commands(solved, scenario, seconds):
    mission, expected = solved(scenario, seconds)
    result = electroloc.solve(mission)
    assert result.summary == json.loads((expected / "summary.json").read_text())
    assert result.guaranteed and result.contradiction is None
    assert set(tables_of(result)) == {path.stem for path in expected.glob("*.csv")}
    for stem, table in tables_of(result).items():
        assert_is_file(table, expected / f"{stem}.csv")


@pytest.mark.filterwarnings("ignore::electroloc.InputWarning")
@pytest.mark.parametrize(("scenario", "seconds"), SCENARIOS)
def test_a_mission_in_memory_gives_the_same_files(solved, scenario, seconds):
    mission, expected = solved(scenario, seconds)
    for keys in (electroloc.load(mission), electroloc.simulate(scenario, duration=seconds)):
        result = electroloc.solve(keys)
        assert result.summary["truth"]["poses"] > 0 and result.summary["truth"]["poses_outside"] == 0
        for path in expected.glob("*.csv"):
            assert result.files[path.name] == path.read_bytes(), path.name


def test_out_holds_what_the_command_writes(dive, tmp_path):
    mission, expected = dive
    electroloc.solve(mission, "out")
    assert {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()} == {
        path.name: path.read_bytes() for path in expected.iterdir()
    }
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


@pytest.mark.filterwarnings("ignore::electroloc.InputWarning")
def test_options_are_the_commands_flags(solved, tmp_path):
    mission, usual = solved("cave", 20)
    flags = "--beacons=conjunction --no-nvector --heading-slices=4 --position-pieces=2 --max-sweeps=1 --window=5"
    command("solve", mission, "--out=out", *flags.split(), "--map-resolution=0.5", "--map-band=-1,1", "--no-truth")
    solver = {"heading_slices": np.int64(4), "position_pieces": 2, "max_sweeps": 1, "window": np.float32(5)}
    maps = {"map_resolution": 0.5, "map_band": (-1, 1)}
    result = electroloc.solve(mission, beacons="conjunction", nvector=False, truth=False, threads=1, **solver, **maps)
    assert result.files["summary.json"] == (tmp_path / "out/summary.json").read_bytes()
    assert result.files["summary.json"] != (usual / "summary.json").read_bytes()


def test_a_bag_is_solved():
    mission = electroloc.simulate("cycloid", "sim", duration=20, bag=True)
    assert electroloc.solve(mission).summary["truth"]["poses_outside"] == 0
    bag = mission.pop("bag")
    assert electroloc.solve(mission, bag=bag).poses["auv"].rows > 100


def test_a_truth_may_be_a_table_or_tables_by_name():
    track = pd.DataFrame({"time": [0, 5], "x": [0, 9], "y": [0, 0]})
    for truth in (track, {"auv": track}):
        assert electroloc.solve(mission_of(straight()), truth=truth).summary["truth"]["poses_outside"] == 1
    assert electroloc.solve(mission_of(straight()), truth=track, truth_error=5).summary["truth"]["poses_outside"] == 0


def test_a_contradiction_is_a_result_with_a_warning_on_the_callers_line():
    with pytest.warns(electroloc.ContradictionWarning, match="^mission: the measurements contradict") as caught:
        result = electroloc.solve(contradictory())
    assert [warning.filename for warning in caught] == [__file__]
    assert not result.guaranteed and not result.poses["auv"]["guaranteed"].all()
    assert "auv gps fixes" in result.contradiction and result.contradiction in repr(result)
    assert "Not guaranteed" in result._repr_html_()
    assert "auv, not guaranteed" in result.plot().get_legend_handles_labels()[1]


def test_a_table_becomes_a_frame_and_a_result_is_pickled(dive):
    result = pickle.loads(pickle.dumps(electroloc.solve(dive[0])))
    poses = pickle.loads(pickle.dumps(result.poses["auv"]))
    expected = pd.read_csv(dive[1] / "auv.csv").astype({"guaranteed": bool})
    pd.testing.assert_frame_equal(poses.to_pandas(), expected, check_exact=True)
    pd.testing.assert_frame_equal(pd.DataFrame(poses), expected, check_exact=True)
    assert poses.to_pandas(by_time=True).index[1] == pd.Timestamp("2025-06-15T15:06:40.5Z")
    with pytest.raises(ValueError, match="no times"):
        result.landmarks.to_pandas(by_time=True)


def test_the_plot_covers_every_box_of_a_long_track():
    result = electroloc.solve(mission_of(straight(21_000) | {"time": np.arange(21_000) / 100}))
    ax, poses = result.plot(), result.poses["auv"]
    drawn = np.array([path.get_extents().extents for path in ax.collections[0].get_paths()])
    assert poses.rows == 21_000 and len(drawn) <= 4000
    for row in range(0, poses.rows, 97):
        low, high = ([poses[f"{axis}_{end}"][row] for axis in "xy"] for end in ("min", "max"))
        assert ((drawn[:, :2] <= low) & (drawn[:, 2:] >= high)).all(axis=1).any()
    np.testing.assert_array_equal(ax.lines[0].get_xdata(), poses["x"])


def test_the_plot_says_what_it_cannot_draw():
    _, ax = plt.subplots()
    assert electroloc.solve(mission_of(straight(), start={})).plot(ax) is ax
    assert ax.get_title() == "6 unbounded enclosures are not drawn"


def test_the_views_hold_the_report_and_escape_the_users_text():
    result = electroloc.solve(mission_of(straight(), samples={"notes": {"time": [1], "<b>": ["<script>"]}}))
    assert f'srcdoc="{html.escape(result.report)}"' in result._repr_html_()
    table = result.samples["auv_notes"]._repr_html_()
    assert "&lt;script&gt;" in table and "<b>" not in table


def test_pandas_and_matplotlib_are_optional(monkeypatch):
    for module in ("pandas", "matplotlib.colors"):
        monkeypatch.setitem(sys.modules, module, None)
    result = electroloc.solve(mission_of(straight()))
    with pytest.raises(ImportError, match=r"electroloc\[pandas\]"):
        result.poses["auv"].to_pandas()
    with pytest.raises(ImportError, match=r"electroloc\[plot\]"):
        result.plot()
