//! Matching a detection with one made moments before or after, in the robot's own frame.
//!
//! When the heading is poorly known, offsets in the world's axes smear into arcs. But the turn
//! between two nearby instants is known far better than the heading at either.

use enclosure::Interval;

use super::FeatureId;
use crate::solver::sets::{Cell, PoseSet, Region};
use crate::solver::sightings::Target;
use crate::solver::timeline::Way;
use crate::solver::{NodeId, Solver};

/// How many nodes to look through each way.
const REACH: usize = 32;
/// Past this uncertainty of the turn, in radians, the look ends.
const WIDEST_TURN: f64 = 1.5;

/// The robot in its own frame.
pub(super) const HERE: Cell = Cell { region: Region::ORIGIN, yaw: Interval::ZERO };

impl Solver {
    /// The features seen at nearby times, each with its offset in the robot's frame at `id`.
    pub(super) fn seen_nearby(&self, id: NodeId) -> Vec<(FeatureId, Region)> {
        let track = &self.tracks[id.explorer];
        let mut seen = Vec::new();
        for way in [Way::Forward, Way::Backward] {
            let (mut index, mut pose) = (id.index, PoseSet::of(HERE));
            for _ in 0..REACH {
                let Some(next) = track.neighbour(index, way) else { break };
                (index, pose) = (next, pose.moved(&track.displacement(index, next)));
                let there = pose.hull();
                if there.yaw.width() > WIDEST_TURN
                    || there.region.size() > self.atlas.min_separation
                {
                    break;
                }
                let Some(sensor) = self.sensor_at(NodeId { index, ..id }) else { break };
                let view = [sensor.viewpoint(&there)];
                for sight in track.nodes[index].sights.iter().filter(|sight| !sight.set_aside) {
                    if let (Target::Landmark(feature), Some(ray)) =
                        (sight.target, sensor.ray(sight))
                    {
                        seen.push((feature, there.region + ray.offset(&view)));
                    }
                }
            }
        }
        seen
    }
}
