//! What the solver proves.

use enclosure::{Box3, Interval};
use serde::{Deserialize, Serialize};

use super::pose::{Pose, PoseBox};
use super::stamp::Stamp;
use super::world::Landmark;

/// The result for a whole mission.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// Indexed like the model's explorers.
    pub explorers: Vec<Trajectory>,
    /// Each holds a real landmark, and no two the same one.
    pub landmarks: Vec<Landmark>,
    /// Where the measurements broke their bounds, in time order.
    pub contradictions: Vec<Contradiction>,
    /// How many forward and backward sweeps were made.
    pub sweeps: usize,
    /// How many measurements a window gave up, because no odometry came for their time.
    pub dropped: usize,
}

/// The result for one explorer.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Trajectory {
    /// One per odometry row, in time order.
    pub poses: Vec<PoseEstimate>,
    /// One per detection, in the order they were given.
    pub detections: Vec<DetectionResult>,
    /// One per position fix, in time order.
    pub fixes: Vec<FixResult>,
    /// One per mark, in time order: its time, its lever arm, and where that point was.
    pub marks: Vec<(Stamp, [f64; 3], PoseEstimate)>,
    /// What is left of each unknown constant.
    pub constants: Vec<(&'static str, Interval)>,
}

/// Where an explorer was at one odometry row.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PoseEstimate {
    /// The row's time.
    pub stamp: Stamp,
    /// Holds the true pose.
    pub enclosure: PoseBox,
    /// A best guess inside the enclosure, with no guarantee.
    pub estimate: Pose,
    /// The path since the previous row is no longer than this, in metres. May be infinite.
    pub travel: f64,
    /// False in the stretch around a contradiction.
    pub guaranteed: bool,
}

/// What one detection was of.
#[derive(Clone, Debug, PartialEq)]
pub struct DetectionResult {
    /// The detection's time.
    pub stamp: Stamp,
    /// The landmark or explorer, when proven.
    pub target: Option<String>,
    /// Holds what was seen, if the detection obeys its bounds.
    pub position: Box3,
    /// Whether the detection is proven to break its bounds.
    pub outlier: bool,
}

impl DetectionResult {
    /// Says nothing, until it is replaced.
    pub(crate) const UNSOLVED: Self =
        Self { stamp: Stamp::MIN, target: None, position: Box3::ENTIRE, outlier: false };
}

/// What became of one position fix.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FixResult {
    /// The number of its receiver in the model.
    pub sensor: usize,
    /// The fix's time.
    pub stamp: Stamp,
    /// x and y as measured, in metres.
    pub position: [f64; 2],
    /// Whether it is proven to break its bound, as its receiver's budget allows.
    pub outlier: bool,
    /// Whether it was left out: it is part of a contradiction, or no odometry came for its time.
    pub set_aside: bool,
    /// Where the receiver sat in the body frame.
    pub(crate) lever: [f64; 3],
}

/// A stretch in which the measurements cannot all obey their bounds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contradiction {
    /// When it first showed.
    pub stamp: Stamp,
    /// The stream on which it showed; the fault may lie in another.
    pub stream: Stream,
    /// Roughly how far the measurements are from agreeing, in `unit`, at worst.
    pub excess: f64,
    /// The unit of `excess`.
    pub unit: Unit,
    /// How many measurements were set aside.
    pub count: usize,
    /// The start of the stretch that is not guaranteed.
    pub from: Stamp,
    /// Its end.
    pub to: Stamp,
    /// The explorers whose poses are not guaranteed in it.
    pub explorers: Vec<usize>,
}

/// What one sensor measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Stream {
    /// The kind of sensor, such as `odometry`.
    pub kind: &'static str,
    /// Which one of that kind: the index of its explorer or beacon, or a receiver's own number.
    pub number: usize,
    /// For people: `odometry`, `compass`, `current` and so on.
    pub quantity: &'static str,
}

/// The unit of a contradiction's excess.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Unit {
    /// Metres.
    Metres,
    /// Radians.
    Radians,
    /// The electric law's unit of current.
    Current,
}

impl Unit {
    /// For people: `m`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Metres => "m",
            Self::Radians => "rad",
            Self::Current => "units of current",
        }
    }
}
