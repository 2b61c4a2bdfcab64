//! What a scenario file holds. Units are metres, seconds and radians.

use enclosure::{Box3, Interval};
use estimator::{DetectorModel, ElectricLaw, OdometryModel};

use crate::{Ball, DetectorRig, Noise};

/// A kind of mission; a seed picks one of that kind.
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    /// One line for people.
    pub description: String,
    /// 2 or 3.
    pub dimension: usize,
    /// Seconds.
    pub duration: f64,
    /// True poses per second. No stream is faster.
    pub rate: f64,
    /// The first stamp, in whole seconds.
    pub start_time: u32,
    /// Added to every place in the scenario.
    pub origin: Point,
    /// How errors are spread within their bounds.
    pub noise: Noise,
    /// No explorer leaves it, and the mission says so.
    pub arena: Option<Region>,
    /// Needed for beacons and for explorers' own currents.
    pub electric: Option<ElectricLaw>,
    /// Fixed beacons.
    pub beacons: Option<Beacons>,
    /// Things to detect.
    pub landmarks: Option<Landmarks>,
    /// Whether the arena's sides are walls.
    pub walled: bool,
    /// Solid boxes that explorers avoid and feel.
    pub walls: Vec<Region>,
    /// A sunken object.
    pub object: Option<Ball>,
    /// Groups of like explorers.
    pub explorers: Vec<Team>,
}

/// A place; an axis left out is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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
#[derive(Clone, Copy, Debug, PartialEq)]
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

/// Where several things stand: at listed places, at the centres of a grid's cells, or both.
#[derive(Clone, Debug, Default, PartialEq)]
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

impl Layout {
    /// How many things it places.
    pub fn count(&self) -> usize {
        let cells = self.grid.iter().copied().reduce(usize::saturating_mul);
        self.at.len().saturating_add(cells.unwrap_or(0))
    }
}

/// Fixed beacons.
#[derive(Clone, Debug, PartialEq)]
pub struct Beacons {
    /// Where.
    pub layout: Layout,
    /// Half the side of each declared box.
    pub survey_error: f64,
    /// Samples per second.
    pub rate: f64,
    /// Whether they report one bit instead of the current.
    pub one_bit: bool,
    /// The bound of each clock's offset.
    pub clock_offset: f64,
}

/// Landmarks, and what the mission tells of them.
#[derive(Clone, Debug, PartialEq)]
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
#[derive(Clone, Debug, PartialEq)]
pub struct Team {
    /// With a `count`, they are numbered from one after this name.
    pub name: String,
    /// How many.
    pub count: Option<usize>,
    /// How they move.
    pub path: Path,
    /// The amplitude of their pitch and roll.
    pub sway: f64,
    /// How well the first pose is known.
    pub start_error: PoseError,
    /// How well the last pose is known, if at all.
    pub end_error: Option<PoseError>,
    /// Declared to the solver.
    pub reach: Option<f64>,
    /// The bound of each clock's offset.
    pub clock_offset: f64,
    /// The bounds of their odometry.
    pub odometry: OdometryModel,
    /// Odometry rows per second, at least; the scenario's rate by default.
    pub odometry_rate: Option<f64>,
    /// Their landmark sensor: its bounds, and what it sees.
    pub detections: Option<(DetectorModel, DetectorRig)>,
    /// Samples per second of their own current.
    pub current_rate: Option<f64>,
    /// Each halts once it is electrically isolated, and serves as a beacon.
    pub becomes_beacon: Option<Halt>,
}

/// How explorers move.
#[derive(Clone, Debug, PartialEq)]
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
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PoseError {
    /// Along each axis.
    pub position: Option<f64>,
    /// Of the heading.
    pub yaw: Option<f64>,
}

/// When an explorer turns into a beacon, and what kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Halt {
    /// It moves for at least this long.
    pub after: f64,
    /// Samples per second.
    pub rate: f64,
    /// Whether it reports one bit instead of the current.
    pub one_bit: bool,
}
