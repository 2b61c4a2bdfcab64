"""How narrow any sound set could be soon after a loss of lock, shown by other tracks that obey every bound.

Each witness is the true track, which strays as the speed limit allows while there is no lock, and
then keeps its distance. Its odometry is the true track's, so only the fixes and the ranges can
refute it. For each shift on a grid, this follows the fewest fixes that such a track must call false.
A sound set must hold every witness that stays within the budget.
"""

import numpy as np
from causal_filter import SLACK, Array, Dive

REACH, STEP = 32.0, 0.125
AXIS = np.arange(-REACH, REACH, STEP)
SHIFTS = np.stack(np.meshgrid(AXIS, AXIS, indexing="ij"), axis=-1)


def strayed(dive: Dive, misses: Array, start: int, end: int) -> Array:
    """After a straight way from one row to another, at the true depth."""
    times, truth = dive.times[start : end + 1], dive.truth[start : end + 1]
    climb = np.abs(np.diff(truth[:, 2]) / np.diff(times)).max()
    reach = np.sqrt(dive.odometry["max_speed"] ** 2 - climb**2) * (times[-1] - times[0])
    moves = np.fft.rfft2(np.fft.ifftshift(np.linalg.norm(truth[-1, :2] - truth[0, :2] + SHIFTS, axis=-1) <= reach))
    fewest = misses.copy()
    for count in range(dive.budget["at_most"] + 1):
        # The grid wraps round, so nothing sets out from near its edge.
        sources = (misses <= count) & (np.abs(SHIFTS).max(axis=-1) < REACH - 2 * reach)
        is_reached = np.fft.irfft2(np.fft.rfft2(sources) * moves) > 0.5
        fewest[is_reached] = np.minimum(fewest[is_reached], count)
    return fewest


def breaks_the_range(dive: Dive, row: int) -> Array:
    one = dive.ranges[row]
    away = dive.truth[row, :3] - [one[f"target_{axis}"] for axis in "xyz"]
    distances = np.hypot(np.linalg.norm(away[:2] + SHIFTS, axis=-1), away[2])
    return abs(distances - one["range"]) > dive.range_bound + SLACK


def least_width(dive: Dive, regained: int, now: int, delay: float) -> float:
    """At the row `now`, for lock that came back at the row `regained`."""
    lost = int(np.flatnonzero(dive.has_lock[:regained])[-1]) + 1
    heard = {dive.row(fix.time): fix for fix in dive.all_fixes() if fix.is_late and fix.time + delay <= dive.times[now]}
    earlier = [not fix.is_true for row, fix in heard.items() if row <= lost]
    misses = np.where(np.abs(SHIFTS).max(axis=-1) < STEP / 2, 0.0, np.inf)
    last, fixes = lost, 0
    for row in sorted(at for at in {*heard, *dive.ranges, regained} if lost < at <= now):
        if row <= regained:
            misses, last = strayed(dive, misses, last, row), row
        if row in dive.ranges:
            misses[breaks_the_range(dive, row)] = np.inf
        if fix := heard.get(row):
            misses += np.linalg.norm(dive.truth[row, :2] + SHIFTS - fix.place, axis=-1) > fix.error + SLACK
            fixes += 1
            spent = sum(earlier[::-1][: max(dive.budget["in"] - fixes, 0)])
            misses[misses + spent > dive.budget["at_most"]] = np.inf
    left = SHIFTS[np.isfinite(misses)]
    return float(np.ptp(left, axis=0).max()) if len(left) else 0.0
