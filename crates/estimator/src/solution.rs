//! What the solver proves.

use enclosure::Box3;
use serde::{Deserialize, Serialize};

use crate::{Landmark, Pose, PoseBox, Stamp};

/// The result for a whole mission.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solution {
    /// Indexed like the model's explorers.
    pub explorers: Vec<Trajectory>,
    /// Each holds a real landmark, and no two the same one.
    pub landmarks: Vec<Landmark>,
    /// Where the measurements broke their bounds, in time order.
    pub contradictions: Vec<Contradiction>,
    /// How many forward and backward sweeps were made.
    pub sweeps: usize,
}

/// The result for one explorer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trajectory {
    /// One per odometry row, in time order.
    pub poses: Vec<PoseEstimate>,
    /// One per detection, in the order they were given.
    pub sightings: Vec<Sighting>,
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
pub struct Sighting {
    /// The detection's time.
    pub stamp: Stamp,
    /// The landmark or explorer, when proven.
    pub target: Option<String>,
    /// Holds what was seen, if the detection obeys its bounds.
    pub position: Box3,
    /// Whether the detection is proven to break its bounds.
    pub outlier: bool,
}

/// A stretch in which the measurements cannot all obey their bounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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

/// A source of measurements, with the index of its explorer or beacon.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Stream {
    /// Velocities, with the start and end boxes and the arena.
    Odometry(usize),
    /// The compass.
    Compass(usize),
    /// The depth sensor.
    Depth(usize),
    /// Detections.
    Detections(usize),
    /// A beacon's samples.
    Beacon(usize),
}

impl Stream {
    /// For people: `eel1 odometry`.
    pub fn describe(self, model: &crate::Model) -> String {
        match self {
            Self::Odometry(explorer) => format!("{} odometry", model.explorers[explorer].name),
            Self::Compass(explorer) => format!("{} compass", model.explorers[explorer].name),
            Self::Depth(explorer) => format!("{} depth", model.explorers[explorer].name),
            Self::Detections(explorer) => format!("{} detections", model.explorers[explorer].name),
            Self::Beacon(beacon) => format!("{} current", model.beacons[beacon].name),
        }
    }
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

/// Why the solver did not take a measurement.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Rejection {
    /// It is older than the window.
    #[error("it is older than the window, which starts at {0} s")]
    TooLate(Stamp),
    /// It names an explorer or beacon that the model lacks, or a sensor that was not declared.
    #[error("its source is not declared in the mission")]
    UnknownSource,
    /// Its target is neither an explorer nor on the surveyed map.
    #[error("its target `{0}` is neither another explorer nor on the surveyed map")]
    UnknownTarget(String),
    /// A value is NaN, infinite or out of order.
    #[error("{0}")]
    Invalid(&'static str),
}
