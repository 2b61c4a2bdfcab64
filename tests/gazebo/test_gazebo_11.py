"""gzserver moves three explorers among beacons inside walls, and the real nodes locate them."""

import json
from contextlib import closing

from bridge import EXPLORERS, Bridge, nanoseconds
from classic import Gazebo, cave
from electroloc_msgs.msg import Detections
from harness import PATIENCE, width

SECONDS = 120
# From config/gazebo/mission.yaml.
START_WIDTH, VELOCITY_ERROR = 0.1, 0.02


def test_true_poses_stay_inside_enclosures_that_end_three_times_narrower_than_dead_reckoning(graph):
    with closing(Gazebo(cave(), graph.folder, rate=10, seed=1)) as gazebo:
        bridge = Bridge(graph, wander_speed=0)
        scans = [graph.collect(Detections, f"{name}/detections") for name in EXPLORERS]
        # A paused world sends empty updates, which show that no later one can be missed.
        gazebo.updates.get(timeout=PATIENCE)
        gazebo.start()
        time = 0
        while time < (SECONDS + 1) * 10**9:
            time, poses = gazebo.updates.get(timeout=PATIENCE)
            if poses:
                bridge.send(time, {name: poses[name] for name in EXPLORERS})
    bridge.wait_until(SECONDS * 10**9)

    # Ten rows a second, less the updates that Gazebo drops on a busy machine.
    assert len(bridge.rows) >= len(EXPLORERS) * SECONDS * 5
    bridge.assert_truth_inside()
    assert any(scans), "no landmark was detected"
    for name in EXPLORERS:
        last = bridge.newest(name)
        # The velocity errors alone make any dead-reckoning box this wide; the heading error adds more.
        dead_reckoning = START_WIDTH + 2 * VELOCITY_ERROR * nanoseconds(last.stamp) / 1e9
        print(
            f"{name}: went {bridge.travelled(name):.1f} m, ends {width(last):.2f} m wide against {dead_reckoning:.2f} m"
        )
        assert bridge.travelled(name) > 10
        assert 3 * width(last) <= dead_reckoning

    assert bridge.launch.stop() == 0
    assert "declarations do not hold" not in bridge.launch.output
    [summary] = {path.resolve() for path in (graph.folder / "out").glob("*/**/summary.json")}
    assert json.loads(summary.read_text())["objects"]["contradictions"] == 0
