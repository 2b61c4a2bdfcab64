//! The scenario file, version 1. Units are metres, seconds and radians.

use enclosure::{Box3, Interval};
use estimator::ErrorBound;
use serde::Deserialize;

use crate::Noise;

/// A kind of mission; a seed picks one of that kind.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scenario {
    /// Of the format.
    pub version: u32,
    /// One line for people.
    #[serde(default)]
    pub description: String,
    /// 2 or 3.
    pub dimension: usize,
    /// Seconds.
    pub duration: f64,
    /// True poses per second. No stream is faster.
    #[serde(default = "number::<10>")]
    pub rate: f64,
    /// The first stamp, in whole seconds.
    #[serde(default)]
    pub start_time: u32,
    /// Added to every place in the scenario.
    #[serde(default)]
    pub origin: Point,
    /// How errors are spread within their bounds.
    #[serde(default)]
    pub noise: Noise,
    /// No explorer leaves it, and the mission says so.
    pub arena: Option<Region>,
    /// Needed for beacons and for explorers' own currents.
    pub electric: Option<Electric>,
    /// Fixed beacons.
    pub beacons: Option<Beacons>,
    /// Things to detect.
    pub landmarks: Option<Landmarks>,
    /// Solid boxes that explorers avoid and feel.
    #[serde(default)]
    pub walls: Vec<Region>,
    /// A sunken object.
    pub object: Option<Point>,
    /// Groups of like explorers.
    pub explorers: Vec<Team>,
}

/// A place; an axis left out is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[allow(missing_docs, reason = "the fields are the axes")]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

impl From<Point> for [f64; 3] {
    fn from(Point { x, y, z }: Point) -> Self {
        [x, y, z]
    }
}

/// A box.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[allow(missing_docs, reason = "the fields are the axes")]
pub struct Region {
    pub x: Interval,
    pub y: Interval,
    pub z: Option<Interval>,
}

impl Region {
    /// As a box, with `z` for a height that was left out.
    pub fn or_height(self, z: Interval) -> Box3 {
        Box3([self.x, self.y, self.z.unwrap_or(z)])
    }
}

/// The electric law, as in a mission file.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Electric {
    /// The power of the distance.
    pub exponent: f64,
    /// One body's current at one metre.
    pub alpha: Interval,
    /// The current with nobody near.
    pub ambient: Interval,
    /// The first threshold.
    pub threshold: f64,
    /// Further thresholds.
    #[serde(default)]
    pub ladder: Vec<f64>,
    /// How far back the current must go for a level to be left.
    #[serde(default)]
    pub hysteresis: f64,
}

/// Where several things stand: at listed places, at the centres of a grid's cells, or both.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Layout {
    /// The listed places.
    pub at: Vec<Point>,
    /// Cells along x, y and optionally z.
    pub grid: Vec<usize>,
    /// What the grid covers; the arena by default.
    pub within: Option<Region>,
    /// Each is moved by up to this much along every axis.
    pub jitter: f64,
}

/// Fixed beacons.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Beacons {
    /// Where.
    pub layout: Layout,
    /// Half the side of each declared box.
    pub survey_error: f64,
    /// Samples per second.
    #[serde(default = "number::<5>")]
    pub rate: f64,
    /// Whether they report one bit instead of the current.
    #[serde(default)]
    pub one_bit: bool,
    /// The bound of each clock's offset.
    #[serde(default)]
    pub clock_offset: f64,
}

/// Landmarks, and what the mission tells of them.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Landmarks {
    /// Where.
    pub layout: Layout,
    /// Half the side of each box on the map. Without it there is no map.
    pub survey_error: Option<f64>,
    /// Declared to the solver.
    pub at_most: Option<usize>,
    /// Declared to the solver.
    pub min_separation: Option<f64>,
}

/// Like explorers.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Team {
    /// With a `count`, they are numbered from one after this name.
    pub name: String,
    /// How many.
    pub count: Option<usize>,
    /// How they move.
    pub path: Path,
    /// The amplitude of their pitch and roll.
    #[serde(default)]
    pub sway: f64,
    /// How well the first pose is known.
    pub start_error: PoseError,
    /// How well the last pose is known, if at all.
    pub end_error: Option<PoseError>,
    /// Declared to the solver.
    pub reach: Option<f64>,
    /// The bound of each clock's offset.
    #[serde(default)]
    pub clock_offset: f64,
    /// Their odometry.
    pub odometry: Odometry,
    /// Their landmark sensor.
    pub detections: Option<Detections>,
    /// Samples per second of their own current.
    pub current_rate: Option<f64>,
    /// Each halts once it is electrically isolated, and serves as a beacon.
    pub becomes_beacon: Option<Halt>,
}

/// How explorers move.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub enum Path {
    /// From one random place to the next.
    Wander {
        /// Metres per second.
        speed: f64,
        /// Where they roam; the arena by default.
        within: Option<Region>,
        /// Where they start; anywhere they roam by default.
        from: Option<Region>,
    },
    /// Through these places, round and round. A team spreads out along them.
    Route {
        /// Metres per second.
        speed: f64,
        /// Two or more.
        through: Vec<Point>,
    },
    /// Up and down lanes along x, then again, at a depth drawn for each turn.
    Survey {
        /// Metres per second.
        speed: f64,
        /// The area.
        within: Region,
        /// Two or more.
        lanes: usize,
    },
    /// Loops whose centre itself circles the origin.
    Cycloid {
        /// Of one loop.
        radius: f64,
        /// Seconds per loop.
        period: f64,
        /// Of the circle that the centre follows.
        drift_radius: f64,
        /// Seconds per turn of the centre.
        drift_period: f64,
    },
}

/// Half the sides of a declared pose box. A part left out is declared unknown.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PoseError {
    /// Along each axis.
    pub position: Option<f64>,
    /// Of the heading.
    pub yaw: Option<f64>,
}

/// An error bound, as in a mission file.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(untagged, deny_unknown_fields, expecting = "a bound: a number, or {abs: ..., rel: ...}")]
pub enum Bound {
    /// In the quantity's unit.
    Absolute(f64),
    /// `abs + rel * |measured|`.
    Mixed {
        /// In the quantity's unit.
        abs: f64,
        /// A share of the measured value.
        #[serde(default)]
        rel: f64,
    },
}

impl From<Bound> for ErrorBound {
    fn from(bound: Bound) -> Self {
        match bound {
            Bound::Absolute(abs) => Self::absolute(abs),
            Bound::Mixed { abs, rel } => Self { abs, rel },
        }
    }
}

/// An odometry stream.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Odometry {
    /// Rows per second, at least; the scenario's rate by default.
    pub rate: Option<f64>,
    /// A quantity with a bound is measured.
    pub error: OdometryError,
    /// Declared to the solver.
    pub max_gap: Option<f64>,
    /// Declared to the solver.
    pub max_speed: Option<f64>,
    /// Declared to the solver.
    pub max_tilt_rate: Option<f64>,
}

/// The bounds of an odometry stream.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[allow(missing_docs, reason = "the fields are the stream's columns")]
pub struct OdometryError {
    pub vx: Bound,
    pub vy: Bound,
    pub vz: Option<Bound>,
    pub yaw_rate: Option<Bound>,
    pub yaw: Option<Bound>,
    pub pitch: Option<Bound>,
    pub roll: Option<Bound>,
    pub z: Option<Bound>,
}

/// A landmark sensor.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Detections {
    /// Scans per second.
    pub rate: f64,
    /// How far it sees.
    pub max_range: f64,
    /// The whole horizontal opening; all round by default.
    pub field_of_view: Option<f64>,
    /// Whether detections of landmarks carry their name.
    #[serde(default)]
    pub named: bool,
    /// Whether it sees other explorers.
    #[serde(default)]
    pub teammates: bool,
    /// The sensor in the body frame.
    #[serde(default)]
    pub offset: Offset,
    /// A quantity with a bound is measured.
    pub error: DetectionError,
    /// How many detections are falsified.
    pub outliers: Option<Outliers>,
}

/// A sensor's pose in the body frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[allow(missing_docs, reason = "the fields are the axes and the angles about them")]
pub struct Offset {
    pub x: f64,
    pub y: f64,
    pub z: f64,
    pub roll: f64,
    pub pitch: f64,
    pub yaw: f64,
}

/// The bounds of a landmark sensor.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[allow(missing_docs, reason = "the fields are the stream's columns")]
pub struct DetectionError {
    pub range: Bound,
    pub bearing: Option<Bound>,
    pub elevation: Option<Bound>,
}

/// An outlier budget, as in a mission file.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Outliers {
    /// The false detections.
    pub at_most: usize,
    /// Of this many consecutive ones.
    #[serde(rename = "in")]
    pub among: usize,
}

/// When an explorer turns into a beacon, and what kind.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Halt {
    /// It moves for at least this long.
    #[serde(default)]
    pub after: f64,
    /// Samples per second.
    #[serde(default = "number::<5>")]
    pub rate: f64,
    /// Whether it reports one bit instead of the current.
    #[serde(default)]
    pub one_bit: bool,
}

fn number<const N: u8>() -> f64 {
    f64::from(N)
}
