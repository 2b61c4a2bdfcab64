"""Tables and values in memory reach the engine as they are."""

import datetime
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import mission_of, odometry_of, straight

import electroloc
from electroloc._document import Document

NANOSECONDS = 1_750_000_000_123_456_789 + np.arange(6) * 1_000_000_001
DATES = NANOSECONDS.astype("datetime64[ns]")
RATES = {"vx": np.ones(6), "yaw_rate": np.zeros(6)}


def poses(odometry, **keys):
    mission = mission_of(odometry)
    odometry_of(mission).update(keys)
    return electroloc.solve(mission).files["auv.csv"]


def test_every_kind_of_table_reads_as_the_file_does():
    Path("log.csv").write_text("time,vx,yaw_rate\n" + "".join(f"{row},1,0\n" for row in range(6)))
    frame, expected = pd.DataFrame(straight()), poses("log.csv")
    tables = [
        Path("log.csv"),
        straight(),
        {heading: tuple(values) for heading, values in straight().items()},
        frame,
        frame.astype("float32"),
        frame.astype(">i4").to_records(index=False),
        frame.astype(str),
        frame.convert_dtypes(),
        frame.set_index("time"),
        frame.set_index("time", drop=False),
        frame.set_index(["time", "vx"]),
        frame.iloc[::-1],
        np.genfromtxt("log.csv", delimiter=",", names=True),
    ]
    for table in tables:
        assert poses(table) == expected, table
    assert poses(frame.to_numpy(), columns=list(frame)) == expected
    assert poses(frame.rename(columns={"vx": "surge"}), columns={"vx": "surge"}) == expected


def test_a_table_may_stand_for_its_whole_section():
    compass = {"time": np.arange(6), "yaw": np.zeros(6)}
    error = {"vx": 0.1, "vy": 0.1, "yaw_rate": 0.1, "yaw": 0.01}
    expected = poses(straight(), attitude={"file": compass}, error=error)
    assert expected != poses(straight(), attitude={"file": compass}, error=error | {"yaw": 0.1})
    assert poses(straight(), attitude=compass, error=error) == expected
    assert poses(straight(), attitude=pd.DataFrame(compass), error=error) == expected


ZONED = pd.DatetimeIndex(DATES, tz="UTC").tz_convert("Asia/Kolkata")


@pytest.mark.parametrize(
    "table",
    [
        {"time": NANOSECONDS, **RATES},
        {"time": NANOSECONDS.tolist(), **RATES},
        {"time": pd.array(NANOSECONDS, dtype="Int64"), **RATES},
        {"time": [Decimal(int(one)).scaleb(-9) for one in NANOSECONDS], **RATES},
        {"time": NANOSECONDS.astype("timedelta64[ns]"), **RATES},
        {"time": list(pd.to_timedelta(NANOSECONDS)), **RATES},
        {"time": list(ZONED), **RATES},
        pd.DataFrame({"time": NANOSECONDS, **RATES}),
        pd.DataFrame({"timestamp": ZONED, **RATES}),
        pd.DataFrame(RATES, index=ZONED),
    ],
)
def test_times_keep_their_nanoseconds(table):
    np.testing.assert_array_equal(electroloc.solve(mission_of(table)).poses["auv"].stamps, DATES)


@pytest.mark.parametrize("dates", [DATES, DATES.astype("datetime64[s]"), DATES.astype("datetime64[us]").tolist()])
def test_dates_with_no_zone_get_the_commands_warning(dates):
    with pytest.warns(electroloc.InputWarning, match="^explorers.auv.odometry: its times name no zone"):
        result = electroloc.solve(mission_of({"time": dates, **RATES}))
    np.testing.assert_array_equal(result.poses["auv"].stamps, np.array(dates, "datetime64[ns]"))


@pytest.mark.parametrize("offset", [Decimal("-1.000000001"), np.timedelta64(-1_000_000_001, "ns"), -1.000000001])
def test_a_time_offset_is_exact_and_times_may_be_negative(offset):
    mission = mission_of(straight())
    odometry_of(mission)["time_offset"] = offset
    assert electroloc.solve(mission).poses["auv"].stamps[:2].astype(int).tolist() == [-1_000_000_001, -1]


def test_floats_keep_every_bit():
    values = np.random.default_rng(1).integers(0, 2**64, 2000, dtype=np.uint64).view(np.float64)
    values = values[np.isfinite(values)]
    mission = mission_of(straight(), samples={"ctd": {"time": np.ones(len(values)), "value": values}})
    lines = electroloc.solve(mission).files["auv_ctd.csv"].decode().splitlines()[1:]
    assert [float(line.split(",")[1]) for line in lines] == values.tolist()


def test_a_missing_number_is_a_loss_of_lock_and_only_none_is_an_empty_cell():
    def from_file(cell):
        rows = "".join(f"{row},{cell if row == 2 else 1},0\n" for row in range(6))
        Path("log.csv").write_text("time,vx,yaw_rate\n" + rows)
        return poses("log.csv", max_speed=3, max_gap=2.5)

    def from_memory(vx):
        return poses(straight() | {"vx": vx}, max_speed=3, max_gap=2.5)

    lost, held = from_file("NaN"), from_file("")
    assert lost != held
    assert from_memory(np.array([1, 1, np.nan, 1, 1, 1])) == lost
    assert from_memory(pd.array([1, 1, pd.NA, 1, 1, 1], dtype="Float64")) == lost
    assert from_memory(np.ma.masked_equal([1.0, 1, 7, 1, 1, 1], 7)) == lost
    assert from_memory([1, 1, None, 1, 1, 1]) == held
    assert from_memory([1, 1, "", 1, 1, 1]) == held


@pytest.mark.parametrize(
    ("ids", "targets", "expected"),
    [
        (["007", "7"], ["7", "007", None], ["7", "007"]),
        (["#1", 'a, "b"'], pd.Categorical(["#1", 'a, "b"', None]), ["#1", 'a, "b"']),
        (np.array([b"x", b"y"]), np.array(["y", "x", ""]), ["y", "x"]),
        ([1, 2], np.array([2, 1, np.nan]), ["2", "1"]),
    ],
)
def test_ids_stay_what_they_are(ids, targets, expected):
    seen = {"target": targets, "time": [0, 1, 2], "range": [5, 5, 5]}
    mission = mission_of(straight(), detections={"file": seen, "error": {"range": 3}})
    mission["landmarks"] = {"file": pd.DataFrame({"id": ids, "x": [0, 0], "y": [5, -5]}), "error": 0.1}
    result = electroloc.solve(mission)
    assert result.detections["auv"]["target"].tolist() == [*expected, ""]
    assert sorted(result.landmarks["id"]) == sorted(expected)


def test_samples_from_memory_come_back_as_they_were():
    names = ["#1.jpg", "007", ' é,\n"b" ', "NA"]
    photos = pd.DataFrame({"file": names, "time": [3, np.nan, 1.5, 0], "x": [2**62 + 1] * 4, "ok": True})
    with pytest.warns(electroloc.InputWarning, match="^explorers.auv.samples.camera, row 1: the box is unbounded"):
        result = electroloc.solve(mission_of(straight(), samples={"camera": photos}))
    expected = photos.copy()
    photos.loc[0, "time"] = 99
    placed = result.samples["auv_camera"].to_pandas()
    pd.testing.assert_frame_equal(placed.iloc[:, :4], expected.rename(columns={"x": "sample_x"}))
    np.testing.assert_allclose(placed["x"], [3, np.nan, 1.5, 0], atol=0.01)
    assert np.isnat(result.samples["auv_camera"].stamps).tolist() == [False, True, False, False]


def test_samples_from_a_file_are_numbers_only_where_that_loses_nothing():
    Path("ctd.csv").write_text("time,id,hex,t,count,id\n1,007,12e3,12.50,9007199254740993,a\n2,8,5,,1,b\n")
    table = electroloc.solve(mission_of(straight(), samples={"ctd": {"file": "ctd.csv"}})).samples["auv_ctd"]
    assert [table[name].tolist() for name in ("id", "hex", "id.1")] == [["007", "8"], ["12e3", "5"], ["a", "b"]]
    assert table["count"].tolist() == [9007199254740993, 1]
    np.testing.assert_array_equal(table["t"], [12.5, np.nan])


def test_the_samples_of_another_mission_replace_those_in_memory():
    Path("ctd.csv").write_text("time,bottle\n1,theirs\n")
    mission = mission_of(straight(), samples={"ctd": {"time": [2], "bottle": ["own"]}})
    other = mission_of(straight(), samples={"ctd": {"file": "ctd.csv"}})
    assert electroloc.solve(mission, samples=other).samples["auv_ctd"]["bottle"].tolist() == ["theirs"]


def test_keys_take_numpy_values_tuples_and_infinities():
    plain = mission_of(straight(), start={"x": [0, 0.5], "y": [-1, 1], "yaw": 0})
    mixed = mission_of(
        straight(), start={"x": (np.int8(0), np.float32(0.5)), "y": np.array([-1, 1]), "yaw": np.array(0.0)}
    )
    mixed |= {"version": np.int64(1), "arena": {"x": [-np.inf, float("inf")]}, "origin": None}
    odometry_of(mixed)["time_offset"] = datetime.timedelta(0)
    assert electroloc.solve(mixed).files["auv.csv"] == electroloc.solve(plain).files["auv.csv"]


def test_a_key_that_is_none_is_left_out():
    keys = {"a": None, "b": {"c": None}, "d": [{"e": None, "f": 1}, None]}
    assert Document(keys, {}).text() == "b: {}\nd: [{f: 1}, null]\n"
    mission = mission_of(straight(), end=None, fixes={"gps": None}, samples={"ctd": None}) | {"origin": None}
    odometry_of(mission).update(max_speed=None, columns={"vx": None, "time": {"unit": None, "scale": None}})
    assert electroloc.solve(mission).files["auv.csv"] == poses(straight())


@pytest.mark.parametrize("name", ["file", "null", 7, "1.10", "é 1"])
def test_an_explorer_may_have_any_name(name):
    mission = mission_of(straight())
    mission["explorers"] = {name: mission["explorers"]["auv"]}
    assert list(electroloc.solve(mission).poses) == [str(name)]


def test_the_users_dict_is_left_as_it_was():
    table = np.column_stack(list(straight().values()))
    mission = mission_of(table)
    odometry_of(mission)["columns"] = list(straight())
    before = repr(mission)
    electroloc.solve(mission)
    assert repr(mission) == before
