//! An explorer's odom frame (REP 105): its driver's, or else the navigator's dead reckoning.

use std::collections::VecDeque;

use estimator::navigation::Navigator;
use estimator::{Pose, Stamp};

/// A row comes out no more than this many messages after its own.
const REMEMBERED_POSES: usize = 1024;
/// A late velocity rewrites the reckoned past. The frame takes that in over about so many seconds.
const CATCHES_UP: f64 = 1.0;
/// The driver's newest pose serves the map for this many seconds.
const POSE_SERVES: f64 = 1.0;

#[derive(Default)]
pub struct OdomFrame {
    /// Whether a pose in the driver's messages defines the frame.
    follows_driver: bool,
    reported: VecDeque<(Stamp, Pose)>,
    has_heard_driver: bool,
    /// The newest time, with the pose as it was reckoned then and as it was published.
    last: Option<(Stamp, Pose, Pose)>,
}

impl OdomFrame {
    pub fn new(follows_driver: bool) -> Self {
        Self { follows_driver, ..Self::default() }
    }

    pub fn restart(&mut self) {
        *self = Self::new(self.follows_driver);
    }

    /// Takes the pose in the driver's latest message, if it had one.
    pub fn note(&mut self, stamp: Stamp, reported: Option<Pose>) {
        self.has_heard_driver = true;
        self.reported.extend(reported.map(|pose| (stamp, pose)));
        self.reported.drain(..self.reported.len().saturating_sub(REMEMBERED_POSES));
    }

    pub fn is_drivers(&self) -> bool {
        self.follows_driver && !self.reported.is_empty()
    }

    pub fn reported_at(&self, stamp: Stamp) -> Option<Pose> {
        self.reported.iter().rfind(|one| one.0 == stamp).map(|one| one.1)
    }

    /// The pose to publish for one that was just reckoned. `None` if the frame is, or may yet turn
    /// out to be, the driver's.
    pub fn advance(
        &mut self,
        stamp: Stamp,
        reckoned: Pose,
        navigator: &mut Navigator,
    ) -> Option<Pose> {
        if self.is_drivers() || (self.follows_driver && !self.has_heard_driver) {
            return None;
        }
        let mut pose = reckoned;
        if let Some((then, was, published)) = self.last {
            let now = navigator.odom_at(then).unwrap_or(was);
            let kept = (-stamp.seconds_since(then) / CATCHES_UP).exp();
            for axis in 0..3 {
                pose.position[axis] += (published.position[axis] - now.position[axis]) * kept;
            }
            pose.yaw += (published.yaw - now.yaw) * kept;
        }
        self.last = Some((stamp, reckoned, pose));
        Some(pose)
    }

    /// The best time at which to tie this frame to the map, with the pose in it then.
    pub fn anchor(&self, newest: Option<Stamp>) -> Option<(Stamp, Option<Pose>)> {
        let own = self.last.map(|(stamp, _, published)| (stamp, published));
        let known = if self.is_drivers() { self.reported.back().copied() } else { own };
        let recent = known.filter(|(stamp, _)| Some(stamp.plus(POSE_SERVES)) > newest);
        recent.map(|(stamp, pose)| (stamp, Some(pose))).or(newest.map(|stamp| (stamp, None)))
    }
}
