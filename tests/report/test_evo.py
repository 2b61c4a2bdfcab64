"""evo reads the TUM files, and its error against the truth is the one that the summary gives."""

import json

import numpy as np
import pytest
from evo.core import metrics, sync
from evo.core.trajectory import PoseTrajectory3D
from evo.tools.file_interface import read_tum_trajectory_file


def test_evo_reads_a_track_and_finds_the_error_of_the_summary(solved):
    mission, results = solved("survey", 60)
    [file] = results.glob("*.tum")
    track = read_tum_trajectory_file(file)
    valid, details = track.check()
    assert valid, details

    rows = np.genfromtxt(mission / f"truth/{file.stem}.csv", delimiter=",", names=True)
    zero, half = np.zeros(len(rows)), rows["yaw"] / 2
    positions = np.column_stack([rows["x"], rows["y"], rows["z"]])
    truth = PoseTrajectory3D(positions, np.column_stack([np.cos(half), zero, zero, np.sin(half)]), rows["time"])
    pair = sync.associate_trajectories(truth, track)
    assert pair[1].num_poses == len(rows)

    def rmse(relation):
        error = metrics.APE(relation)
        error.process_data(pair)
        return error.get_statistic(metrics.StatisticsType.rmse)

    reported = json.loads((results / "summary.json").read_text())["truth"]["rmse"]
    assert rmse(metrics.PoseRelation.translation_part) == pytest.approx(reported, abs=1e-4)
    assert rmse(metrics.PoseRelation.rotation_angle_rad) < 0.1
