//! What sensors report, and what the stages make of it for the solver.

use enclosure::{Box3, Interval};
use serde::{Deserialize, Serialize};

use crate::{PoseBox, Stamp};

/// Every stream of a mission as recorded, indexed like the model. Rows may be in any order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Recording {
    /// One log per explorer.
    pub explorers: Vec<ExplorerLog>,
    /// The samples of each beacon.
    pub beacons: Vec<Vec<ElectricSample>>,
}

/// The streams of one explorer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ExplorerLog {
    /// Its odometry rows.
    pub odometry: Vec<OdometrySample>,
    /// Its detections, in input order.
    pub detections: Vec<Detection>,
    /// Its own electric current, which maps objects and does not localize.
    pub currents: Vec<ElectricSample>,
}

/// One odometry row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct OdometrySample {
    /// When it was measured.
    pub stamp: Stamp,
    /// vx, vy, vz in the body frame, in m/s, holding until the next row.
    pub velocity: [f64; 3],
    /// About the body's z axis, in rad/s, holding until the next row.
    pub yaw_rate: f64,
    /// The compass at this instant.
    pub yaw: Option<f64>,
    /// About y (nose down is positive) at this instant.
    pub pitch: Option<f64>,
    /// About x at this instant.
    pub roll: Option<f64>,
    /// The depth sensor at this instant, as z (up).
    pub z: Option<f64>,
}

/// One thing seen, in the sensor's frame.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Detection {
    /// When it was seen.
    pub stamp: Stamp,
    /// Metres.
    pub range: f64,
    /// Radians.
    pub bearing: Option<f64>,
    /// Radians.
    pub elevation: Option<f64>,
    /// The landmark or explorer that was seen, if the sensor knows.
    pub target: Option<String>,
    /// Its number in the stream's time order. An outlier budget needs it when detections can be
    /// lost or late; without it, those that have arrived are taken to be consecutive.
    pub rank: Option<u64>,
}

/// One sample of an electric sensor, or of any short-range sensor that stands in for one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ElectricSample {
    /// When it was measured.
    pub stamp: Stamp,
    /// What was measured.
    pub signal: Signal,
}

/// A current, or one bit of it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Signal {
    /// In the law's unit.
    Current(f64),
    /// Whether the current was above the threshold.
    Detected(bool),
}

/// The motion between two odometry rows, and the absolute readings of the later one.
///
/// A step names both its ends, so a lost step leaves a hole that the solver sees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// The earlier row's time; equal to `to` for a first row.
    pub from: Stamp,
    /// The later row's time.
    pub to: Stamp,
    /// Whether this is the first row its integrator saw. The start box applies to the earliest.
    pub first: bool,
    /// Forward, left and up velocity at every instant, in the level frame that turns with yaw.
    pub velocity: Box3,
    /// The rate of yaw at every instant.
    pub yaw_rate: Interval,
    /// Roll and pitch at every instant.
    pub tilt: [Interval; 2],
    /// Yaw at `to`, modulo a turn; unbounded without a reading.
    pub yaw: Interval,
    /// z at `to`; unbounded without a reading.
    pub z: Interval,
}

/// What one sample of a beacon proves.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct BeaconReading {
    /// When it was measured.
    pub stamp: Stamp,
    /// Holds the current, ambient included; a half-line for a one-bit sensor.
    pub current: Interval,
    /// How many thresholds of the ladder have been passed; zero is quiet.
    pub level: u8,
    /// No explorer is nearer than this, in metres: among with a count of zero. May be zero.
    pub inner_radius: f64,
    /// Some explorer is at most this far: among with a count of one or more. May be infinite.
    pub outer_radius: f64,
}

/// One input of the solver.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Measurement {
    /// An explorer moved.
    Step {
        /// Its index.
        explorer: usize,
        /// How.
        step: Step,
    },
    /// An explorer saw something.
    Detection {
        /// Its index.
        explorer: usize,
        /// What.
        detection: Detection,
    },
    /// A beacon took a sample.
    Beacon {
        /// Its index.
        beacon: usize,
        /// What that proves.
        reading: BeaconReading,
    },
    /// An explorer stands still from now on.
    Halt {
        /// Its index.
        explorer: usize,
        /// Since when.
        stamp: Stamp,
    },
    /// An operator places an explorer: what was known of its pose before no longer counts.
    Placement {
        /// Its index.
        explorer: usize,
        /// When it is there.
        stamp: Stamp,
        /// Where.
        pose: PoseBox,
    },
}

impl Measurement {
    /// When it was complete.
    pub fn stamp(&self) -> Stamp {
        match self {
            Self::Step { step, .. } => step.to,
            Self::Detection { detection, .. } => detection.stamp,
            Self::Beacon { reading, .. } => reading.stamp,
            Self::Halt { stamp, .. } | Self::Placement { stamp, .. } => *stamp,
        }
    }
}
