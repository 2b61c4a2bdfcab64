//! Everything that the sensors need and a solver is not told.

use enclosure::{Box3, Interval};
use estimator::{BeaconSite, Model};

use crate::{Noise, TrueLandmark, distance};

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
    pub object: Option<Ball>,
}

/// A round body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ball {
    /// Metres.
    pub centre: [f64; 3],
    /// Metres.
    pub radius: f64,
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

    /// Puts a wall behind every side of the arena.
    pub fn wall_in(&mut self) {
        let (arena, dimension) = (self.model.arena, self.model.dimension);
        for axis in 0..dimension.axes() {
            let below = Interval::new(f64::NEG_INFINITY, arena[axis].lo());
            let above = Interval::new(arena[axis].hi(), f64::INFINITY);
            for rock in [below, above].into_iter().filter(|rock| !rock.is_empty()) {
                let mut wall = dimension.flatten(Box3::ENTIRE);
                wall[axis] = rock;
                self.walls.push(wall);
            }
        }
    }

    /// The distance from a point to the nearest wall or object; infinite when there is none.
    pub fn clearance(&self, point: [f64; 3]) -> f64 {
        let nearest = |wall: &Box3| std::array::from_fn(|axis| wall[axis].clamp(point[axis]));
        let walls = self.walls.iter().map(|wall| distance(point, nearest(wall)));
        let object = self.object.map(|ball| (distance(point, ball.centre) - ball.radius).max(0.0));
        walls.chain(object).fold(f64::INFINITY, f64::min)
    }

    /// Where the beacons are that no explorer carries.
    pub(crate) fn fixed_beacons(&self) -> impl Iterator<Item = [f64; 3]> {
        let beacons = self.model.beacons.iter().zip(&self.beacons);
        beacons
            .filter(|(beacon, _)| matches!(beacon.site, BeaconSite::Fixed(_)))
            .map(|(_, rig)| rig.position)
    }
}
