//! The geometry of one detection.

use enclosure::{Arc, Box3, Interval, Polygon};

use super::Sight;
use crate::frames::{levelled, rotated};
use crate::solver::sets::{Cell, PoseSet, Region};
use crate::{DetectorModel, Dimension, ErrorBound};

/// A detector at one instant, with the robot's tilt then.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sensor {
    model: DetectorModel,
    dimension: Dimension,
    tilt: [Interval; 2],
    /// Its place in the level frame.
    offset: Box3,
}

/// The vectors from the sensor to what it saw, in the level frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    range: Interval,
    /// The range as seen from above.
    level_range: Interval,
    rise: Interval,
    bearing: Arc,
}

/// A cell as the sensor sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Viewpoint {
    pub heading: Arc,
    /// From the robot to the sensor, in the world's axes.
    pub lever: Region,
    /// Where the sensor is.
    pub place: Region,
}

impl Sensor {
    pub fn new(model: DetectorModel, dimension: Dimension, tilt: [Interval; 2]) -> Self {
        let offset = Box3(model.mount.offset.map(|axis| Interval::point(axis).widen_ulp()));
        Self { model, dimension, tilt, offset: dimension.flatten(levelled(offset, tilt)) }
    }

    /// `None` for a range that no distance has.
    pub fn ray(&self, sight: &Sight) -> Option<Ray> {
        let (range, bearing, elevation) = sight.measured;
        let range = self.model.range.enclose(range).intersect(Interval::NON_NEGATIVE);
        let angle =
            |bound: Option<ErrorBound>, measured: Option<f64>| Some(bound?.enclose(measured?));
        let bearing = angle(self.model.bearing, bearing).unwrap_or(Interval::TURN);
        let mount = self.model.mount.rotation.map(|angle| Interval::point(angle).widen_ulp());
        let is_level = [mount[0], mount[1], self.tilt[0], self.tilt[1]] == [Interval::ZERO; 4];
        if range.is_empty() {
            return None;
        }
        let elevation = angle(self.model.elevation, elevation);
        if is_level && self.dimension == Dimension::Two && elevation.is_none() {
            let bearing = Arc::new(bearing + mount[2]);
            return Some(Ray { range, level_range: range, rise: Interval::ZERO, bearing });
        }
        let upright = Interval::symmetric(Interval::HALF_PI.hi());
        // In the plane, what is seen is no further above the sensor's horizon than the sensor is tilted.
        let tilt = [mount[0], mount[1], self.tilt[0], self.tilt[1]]
            .into_iter()
            .fold(Interval::ZERO, |sum, a| sum + a.abs());
        let unmeasured = match self.dimension {
            Dimension::Two => upright.intersect(Interval::symmetric(tilt.hi())),
            Dimension::Three => upright,
        };
        let elevation = elevation.map_or(unmeasured, |e| e.intersect(upright));
        let (mut up, mut level) = if elevation.is_empty() { upright } else { elevation }.sin_cos();
        let mut bearing = bearing;
        if is_level {
            bearing = bearing + mount[2];
        } else {
            let (sin, cos) = bearing.sin_cos();
            let unit = levelled(rotated(Box3([level * cos, level * sin, up]), mount), self.tilt);
            up = unit[2].intersect(Interval::symmetric(1.0));
            level = (unit[0].sqr() + unit[1].sqr()).sqrt().intersect((-up.sqr() + 1.0).sqrt());
            bearing = Interval::angle_of(unit[0], unit[1]);
        }
        let level_range = (range * level).intersect(Interval::new(0.0, range.hi()));
        let bearing = Arc::new(bearing);
        Some(match self.dimension {
            Dimension::Two => {
                Ray { range: level_range, level_range, rise: Interval::ZERO, bearing }
            }
            Dimension::Three => Ray { range, level_range, rise: range * up, bearing },
        })
    }

    #[inline]
    pub fn viewpoint(&self, cell: &Cell) -> Viewpoint {
        let heading = Arc::new(cell.yaw);
        let [forward, left, up] = self.offset.0;
        let footprint = if [forward, left] == [Interval::ZERO; 2] {
            Polygon::ORIGIN
        } else {
            Polygon::swept_rectangle(&heading, forward, left)
        };
        let lever = Region { footprint, z: up };
        Viewpoint { heading, lever, place: cell.region + lever }
    }

    pub fn viewpoints(&self, set: &PoseSet) -> Vec<Viewpoint> {
        set.cells.iter().map(|cell| self.viewpoint(cell)).collect()
    }
}

impl Ray {
    /// The vectors from the sensor to the target, in the world's axes.
    #[inline(always)]
    pub fn reach(&self, heading: &Arc) -> Region {
        Region {
            footprint: Polygon::sector(&heading.plus(&self.bearing), self.level_range),
            z: self.rise,
        }
    }

    /// The part of `reach` that leads from `place` to `target`.
    #[inline]
    pub fn joining(&self, reach: &Region, place: &Region, target: &Region) -> Option<Region> {
        self.in_range(&(*target - *place).intersect(reach)?)
    }

    /// The part of `place` that is at the measured range from `target`.
    #[inline]
    pub fn ranging(&self, place: &Region, target: &Region) -> Option<Region> {
        place.intersect(&(*target - self.in_range(&(*target - *place))?))
    }

    #[inline]
    fn in_range(&self, vector: &Region) -> Option<Region> {
        // A polygon around a long arc is loose; the part that is left has a much shorter one.
        let vector =
            Region { footprint: vector.footprint.within_ring(self.level_range)?, z: vector.z };
        if vector.z == Interval::ZERO { Some(vector) } else { vector.within_shell(self.range) }
    }

    /// The part of `place` from which `target` can be seen so.
    #[inline]
    pub fn seeing(&self, reach: &Region, place: &Region, target: &Region) -> Option<Region> {
        place.intersect(&(*target - self.joining(reach, place, target)?))
    }

    /// The part of `target` that can be seen so from some viewpoint.
    pub fn seen(&self, from: &[Viewpoint], target: &Region) -> Option<Region> {
        let from_one = |view: &Viewpoint| {
            target.intersect(
                &(view.place + self.joining(&self.reach(&view.heading), &view.place, target)?),
            )
        };
        from.iter().filter_map(from_one).reduce(|a, b| a.hull(&b))?.tightened()
    }

    /// The vectors from the robot to the target, in the world's axes.
    pub fn offset(&self, from: &[Viewpoint]) -> Region {
        let offsets = from.iter().map(|view| view.lever + self.reach(&view.heading));
        offsets.reduce(|a, b| a.hull(&b)).unwrap_or(Region::ENTIRE)
    }

    /// Roughly how far `target` is from where it would have to be.
    pub fn miss(&self, from: &Viewpoint, target: &Region) -> f64 {
        let distance = (*target - from.place).norm();
        (from.place + self.reach(&from.heading)).gap(target).max((distance - self.range).mig())
    }

    /// The range, if that is all it tells.
    pub fn range_alone(&self) -> Option<Interval> {
        self.bearing.is_full().then_some(self.range)
    }
}
