//! The geometry of one detection.

use enclosure::{Arc, Interval, Polygon};

use crate::sets::Region;
use crate::tuning::VAGUE_TARGET;

/// The vectors from the sensor to what it saw, in the level frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ray {
    pub range: Interval,
    /// The range as seen from above.
    pub level_range: Interval,
    pub rise: Interval,
    pub bearing: Arc,
}

/// A cell as the sensor sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Viewpoint {
    pub heading: Arc,
    /// From the robot to the sensor, in the world's axes.
    pub lever: Region,
    /// Where the sensor is.
    pub place: Region,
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

    /// Whether the target is so vague that its range adds next to nothing to [`Self::reach`].
    #[inline]
    pub fn is_sector_enough(&self, target: &Region) -> bool {
        let is_level = !self.bearing.is_full() && self.rise == Interval::ZERO;
        is_level && target.size() > VAGUE_TARGET * self.range.hi() * self.bearing.width()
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
    pub fn visible(&self, from: &[Viewpoint], target: &Region) -> Option<Region> {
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
