"""No digit, unit, mask or date is lost on the way to the engine."""

import datetime
from collections import deque

import numpy as np
import pandas as pd
import polars as pl
import pytest
from support import mission_of, odometry_of, straight

import electroloc

RATES = {"vx": np.ones(3), "yaw_rate": np.zeros(3)}
COARSE = np.float32(50_000 + 0.1 * np.arange(3))
SECONDS = np.array([-1_500, 0, 1_750], "timedelta64[ms]")
LARGE = [2**53, 2**53 + 1]


def odometry(table, columns=None, **keys):
    mission = mission_of(table)
    odometry_of(mission).update(columns=columns, **keys)
    return mission


def targets_of(targets):
    seen = {"time": [0, 1, 2], "target": targets, "range": [5, 5, 5]}
    mission = mission_of(straight(), detections={"file": seen, "error": {"range": 3}})
    return electroloc.solve(mission).detections["auv"]["target"].tolist()


@pytest.mark.parametrize(
    "times",
    [
        COARSE,
        COARSE.astype(">f4"),
        np.float16([0, 0.1, 0.2]),
        list(COARSE),
        np.ma.array(COARSE),
        pd.Series(COARSE, dtype="Float32"),
        pd.Series(COARSE, dtype="category"),
        pl.Series(COARSE),
    ],
)
def test_coarse_times_are_refused_in_any_column(times):
    with pytest.raises(electroloc.InputError, match="`time` is float(32|16), which near .* as float64"):
        electroloc.check(odometry({"time": times, **RATES}))


@pytest.mark.parametrize(
    "mission",
    [
        odometry({"Time (s)": COARSE, **RATES}),
        odometry({"/odom/header/stamp": COARSE, **RATES}),
        odometry({"time": [0, 1, 2], "end_time": COARSE, "dx": [1, 1, 1]}),
        odometry({"sec": COARSE, "nanosec": [0, 1, 2], **RATES}),
        odometry({"log/Tick [s]": COARSE, **RATES}, {"time": "tick"}),
        odometry({"days": np.float32([0.1, 0.2, 0.3]), **RATES}, {"time": {"name": "days", "scale": 86_400}}),
        odometry(list(np.float32([COARSE, *RATES.values()]).T), ["time", *RATES]),
        odometry(pd.DataFrame(RATES, index=pd.Index(COARSE, name="time"))),
        odometry(straight(), time_offset=np.float32(1.7e9)),
        mission_of(straight(), samples={"ctd": {"time": np.float32(1.7e9 + np.array([70, 100, 150, 180]))}}),
        mission_of(straight(), fixes={"gps": {"time": [1], "Latitude": np.float32([32.85]), "lon": [34.89]}}),
        mission_of(straight(), fixes={"gps": {"time": [1], "east": [0], "north": np.float32([3.6e6])}}),
        mission_of(straight(), detections={"time": [1], "target": np.float32([2**24]), "range": [1]}),
        mission_of(straight()) | {"origin": {"lat": 32.85, "lon": np.float32(34.89)}},
    ],
)
def test_coarse_times_places_and_names_are_refused_under_any_heading(mission):
    with pytest.raises(electroloc.InputError, match="is float32, which near"):
        electroloc.check(mission)


def test_float32_serves_where_its_rounding_does_not_matter():
    own = {heading: np.float32([1e6]) for heading in ("lat", "x", "exposure_time")}
    mission = mission_of(straight(), samples={"ctd": {"time": np.ma.masked_equal(np.float32([1.5]), 0), **own}})
    assert electroloc.solve(mission).samples["auv_ctd"]["mission_time"].tolist() == [1.5]


@pytest.mark.parametrize("durations", [SECONDS, SECONDS.tolist(), pd.Series(SECONDS).astype(object)])
@pytest.mark.parametrize(
    ("heading", "columns"),
    [
        ("time_ms", None),
        ("time [millis]", None),
        ("TimeUS", None),
        ("time", {"time": {"unit": "ms"}}),
        ("time", {"stamp": {"unit": "ms"}}),
        ("Time (s)", {"time": {"unit": "ms"}}),
        ("elapsed_nanos", {"time": "elapsed_nanos"}),
    ],
)
def test_no_unit_scales_a_duration(durations, heading, columns):
    stamps = electroloc.solve(odometry({heading: durations, **RATES}, columns)).poses["auv"].stamps
    np.testing.assert_array_equal(stamps - np.datetime64(0, "s"), SECONDS)


def test_a_duration_that_is_not_known_for_a_time_keeps_its_unit():
    photos = {"time": [datetime.timedelta(seconds=1)], "exposure_ms": [datetime.timedelta(milliseconds=10)]}
    result = electroloc.solve(mission_of(straight(), samples={"camera": photos}))
    assert result.files["auv_camera.csv"].splitlines()[1].startswith(b"1,PT0.01S,")
    with pytest.raises(electroloc.InputError, match="not whole seconds and the rest"):
        electroloc.check(odometry({"sec": [0, 1, 2], "millis": abs(SECONDS) / 100, **RATES}))


@pytest.mark.parametrize("rows_of", [list, deque, lambda table: [list(row) for row in table]])
def test_masked_rows_are_a_loss_of_lock(rows_of):
    def poses(table):
        return electroloc.solve(odometry(table, list(straight()), max_speed=3)).files["auv.csv"]

    table = np.ma.column_stack(list(straight().values()))
    table[2, 1] = np.ma.masked
    assert poses(rows_of(table)) == poses(table.filled(np.nan)) != poses(table.data)


@pytest.mark.parametrize("column_of", [pd.Series, pd.DatetimeIndex, pl.Series])
def test_far_dates_with_a_zone_do_not_wrap(column_of):
    dates = [datetime.datetime(2600, 1, 1, 0, 0, second, tzinfo=datetime.UTC) for second in range(3)]
    with pytest.raises(electroloc.InputError, match="2600-01-01.* is out of range"):
        electroloc.check(odometry({"time": column_of(dates), **RATES}))
    never = column_of([datetime.datetime(9999, 12, 31, tzinfo=datetime.UTC)])
    result = electroloc.solve(mission_of(straight(), samples={"ctd": {"time": [1], "expires": never}}))
    assert result.samples["auv_ctd"]["expires"].tolist() == [datetime.datetime(9999, 12, 31)]


@pytest.mark.parametrize("nothing", [pd.NaT, np.datetime64("NaT", "s"), np.timedelta64("NaT", "s")])
def test_a_missing_time_is_no_name(nothing):
    assert targets_of(["a", "a", nothing]) == targets_of(["a", "a", None])


@pytest.mark.parametrize("ids", [pl.Series([*LARGE, None]), pd.Categorical.from_codes([0, 1, -1], LARGE)])
def test_large_ids_stay_apart_beside_a_null(ids):
    assert targets_of(ids) == [*map(str, LARGE), ""]
