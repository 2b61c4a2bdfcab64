//! Everything that the sensors need and a solver is not told.

use enclosure::Box3;
use estimator::{BeaconSite, Model};

use crate::{Noise, TrueLandmark};

/// A model, with the true places and the sensors' settings behind it.
#[derive(Clone, Debug, PartialEq)]
pub struct World {
    /// What the solver is told. The sensors keep to its bounds.
    pub model: Model,
    /// How errors are spread within their bounds.
    pub noise: Noise,
    /// Indexed like the model's explorers.
    pub explorers: Vec<ExplorerRig>,
    /// Indexed like the model's beacons.
    pub beacons: Vec<BeaconRig>,
    /// Every landmark.
    pub landmarks: Vec<TrueLandmark>,
    /// Solid boxes, which explorers feel.
    pub walls: Vec<Box3>,
    /// A sunken object, which explorers feel.
    pub object: Option<[f64; 3]>,
}

/// The settings of one explorer's sensors. A stream is never faster than the poses it is given.
#[derive(Clone, Debug, PartialEq)]
pub struct ExplorerRig {
    /// Odometry rows per second, at least.
    pub odometry_rate: f64,
    /// Used when the model declares a detector.
    pub detector: DetectorRig,
    /// Samples per second of its own current, if it has that sense.
    pub current_rate: Option<f64>,
    /// Seconds by which its clock is ahead.
    pub clock_error: f64,
}

/// What a landmark sensor sees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DetectorRig {
    /// Scans per second.
    pub rate: f64,
    /// Metres.
    pub max_range: f64,
    /// The whole horizontal opening, in radians.
    pub field_of_view: f64,
    /// Whether detections of landmarks carry their name.
    pub named: bool,
    /// Whether it sees other explorers, which are always named.
    pub teammates: bool,
}

impl Default for DetectorRig {
    fn default() -> Self {
        let field_of_view = std::f64::consts::TAU;
        Self { rate: 2.0, max_range: 5.0, field_of_view, named: true, teammates: false }
    }
}

/// The settings of one beacon.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BeaconRig {
    /// Where a fixed beacon really is.
    pub position: [f64; 3],
    /// Samples per second.
    pub rate: f64,
    /// Whether it reports only which side of the threshold the current is on.
    pub one_bit: bool,
    /// Seconds by which its clock is ahead.
    pub clock_error: f64,
}

impl World {
    /// A world for a mission file: beacons and surveyed landmarks at the centres of
    /// their boxes, odometry at 10 Hz, beacons at 5 Hz, and named detections at 2 Hz within 5 m.
    pub fn from_model(model: Model) -> Self {
        let detector = DetectorRig::default();
        let rig =
            ExplorerRig { odometry_rate: 10.0, detector, current_rate: None, clock_error: 0.0 };
        let centre = |place: Box3| model.dimension.flatten(place).mid();
        let beacons = model.beacons.iter().map(|beacon| {
            let position = match beacon.site {
                BeaconSite::Fixed(place) => centre(place),
                BeaconSite::Explorer(_) => [0.0; 3],
            };
            BeaconRig { position, rate: 5.0, one_bit: false, clock_error: 0.0 }
        });
        let landmarks = model.landmarks.surveyed.iter().flatten();
        Self {
            noise: Noise::default(),
            explorers: vec![rig; model.explorers.len()],
            beacons: beacons.collect(),
            landmarks: landmarks
                .map(|mark| TrueLandmark { id: mark.id.clone(), position: centre(mark.position) })
                .collect(),
            walls: Vec::new(),
            object: None,
            model,
        }
    }
}

/// The distance from a point to the nearest wall; infinite when there is none.
pub(crate) fn clearance(walls: &[Box3], point: [f64; 3]) -> f64 {
    let nearest = |wall: &Box3| std::array::from_fn(|axis| wall[axis].clamp(point[axis]));
    walls.iter().map(|wall| crate::distance(point, nearest(wall))).fold(f64::INFINITY, f64::min)
}
