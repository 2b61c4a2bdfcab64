//! The generator: a random world, its truth, and measurements that obey their declared bounds.
//!
//! It has its own rotations, paths, geodesy and electric law, and its own writers of YAML, CSV and
//! CDR. It shares none with the solver or the simulator, so a mistake in those cannot cancel out.
//! Most errors sit at the edge of their bounds, where a set that is slightly too narrow shows.

pub mod bound;
pub mod clock;
pub mod constants;
pub mod detections;
pub mod drift;
pub mod earth;
pub mod electric;
mod explorer;
pub mod fixes;
pub mod frames;
mod motion;
pub mod mount;
pub mod odometry;
pub mod outliers;
pub mod path;
pub mod readings;
pub mod samples;
pub mod scenery;
mod schedule;
mod setting;
pub mod transponders;
pub mod zones;

use self::detections::Detector;
use self::electric::{Beacon, Law, Probe};
pub use self::explorer::{Explorer, PoseBlock};
use self::scenery::{Landmarks, Solid};
pub use self::setting::Setting;
use crate::draw::Draw;
use crate::geometry::Block;
use crate::traits::{Trait, Traits};

#[derive(Debug)]
pub struct World {
    pub setting: Setting,
    pub arena: Option<Block>,
    pub law: Option<Law>,
    pub landmarks: Landmarks,
    pub solids: Vec<Solid>,
    pub explorers: Vec<Explorer>,
    pub beacons: Vec<Beacon>,
}

impl World {
    pub fn draw(traits: Traits, draw: &mut Draw) -> Self {
        let setting = Setting::draw(traits, draw);
        let count = if setting.has(Trait::Team) { draw.pick(&[2, 2, 2, 3, 4]) } else { 1 };
        let explorers: Vec<_> =
            (0..count).map(|index| Explorer::draw(&setting, index, draw)).collect();
        let arena = scenery::arena(&setting, &explorers, draw);
        let sees = setting.has(Trait::Detections);
        let landmarks =
            if sees { Landmarks::draw(&setting, &explorers, draw) } else { Landmarks::default() };
        let (solids, beacons) = (Vec::new(), Vec::new());
        let mut world = Self { setting, arena, law: None, landmarks, solids, explorers, beacons };
        for own in 0..count {
            if sees && (own == 0 || draw.chance(0.7)) {
                world.explorers[own].detector = Some(Detector::draw(&world, own, draw));
            }
        }
        if world.setting.has(Trait::Beacons) || world.setting.has(Trait::OwnCurrent) {
            world.electrify(draw);
        }
        world
    }

    /// Whether the `end` boxes must be left out.
    pub fn ignores_end(&self) -> bool {
        self.explorers.iter().any(|explorer| explorer.ends_early)
    }

    fn electrify(&mut self, draw: &mut Draw) {
        let law = Law::draw(&self.setting, draw);
        for explorer in self.explorers.iter_mut().filter(|_| law.has_constant_alpha) {
            explorer.alpha = Some(bound::Noise::draw(draw).inside(law.alpha, draw));
        }
        if self.setting.has(Trait::Beacons) {
            self.beacons = electric::beacons(self, &law, draw);
        }
        if self.setting.has(Trait::OwnCurrent) {
            self.solids = scenery::solids(self, &law, draw);
            for own in 0..self.explorers.len() {
                if own == 0 || draw.chance(0.5) {
                    self.explorers[own].probe = Some(Probe::draw(self, &law, own, draw));
                }
            }
        }
        self.law = Some(law);
    }
}
