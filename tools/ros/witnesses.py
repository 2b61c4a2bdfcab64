"""How narrow any sound set could be soon after a loss of lock, shown by other tracks that obey every bound.

Each witness is the true track, which slides aside during the last seconds without lock, and then
keeps its distance. Its odometry is the true track's, so only the speed limit, the fixes and the
ranges can refute it. A sound set must hold every witness that they do not refute.
"""

import numpy as np
from causal_filter import SLACK, Array, Dive

REACH, STEP = 40.0, 0.2
SLIDES = (5.0, 10.0, 20.0, 30.0, 45.0, 59.0)


def is_too_fast(dive: Dive, shifts: Array, share: Array) -> Array:
    sliding = np.flatnonzero(np.diff(share))
    seconds = np.diff(dive.times)[sliding, None]
    velocities, rates = np.diff(dive.truth[:, :3], axis=0)[sliding] / seconds, np.diff(share)[sliding, None] / seconds
    refuted = np.zeros(len(shifts), dtype=bool)
    for velocity, rate in zip(velocities, rates, strict=True):
        refuted |= np.linalg.norm(velocity + shifts * rate, axis=1) > dive.odometry["max_speed"]
    return refuted


def breaks_a_range(dive: Dive, shifts: Array, share: Array, now: int) -> Array:
    refuted = np.zeros(len(shifts), dtype=bool)
    for row, one in dive.ranges.items():
        if row <= now and share[row] > 0:
            away = dive.truth[row, :3] + shifts * share[row] - [one[f"target_{axis}"] for axis in "xyz"]
            refuted |= abs(np.linalg.norm(away, axis=1) - one["range"]) > dive.range_bound
    return refuted


def overdraws_the_budget(dive: Dive, shifts: Array, share: Array, now: int, delay: float) -> Array:
    heard = [fix for fix in dive.all_fixes() if fix.is_late and fix.time + delay <= dive.times[now]]
    rows = [dive.row(fix.time) for fix in heard]
    misses = [
        np.linalg.norm(dive.truth[row, :2] + shifts[:, :2] * share[row] - fix.place, axis=1) > fix.error + SLACK
        for row, fix in zip(rows, heard, strict=True)
    ]
    length = dive.budget["in"]
    runs = [np.sum(misses[max(end - length, 0) : end], axis=0) for end in range(1, len(misses) + 1)]
    return np.max(runs, axis=0) > dive.budget["at_most"]


def least_width(dive: Dive, regained: int, now: int, delay: float) -> float:
    """At the row `now`, for lock that came back at the row `regained`."""
    axis = np.arange(-REACH, REACH, STEP)
    shifts = np.stack(np.meshgrid(axis, axis, [0.0]), axis=-1).reshape(-1, 3)
    kept = []
    for seconds in SLIDES:
        share = np.clip(1 + (dive.times - dive.times[regained]) / seconds, 0, 1)
        left = shifts[~breaks_a_range(dive, shifts, share, now)]
        left = left[~is_too_fast(dive, left, share)]
        kept.append(left[~overdraws_the_budget(dive, left, share, now, delay)])
    return float(np.ptp(np.concatenate(kept), axis=0).max())
