//! A convex part of space: a polygon seen from above, with a range of heights.

use std::ops::{Add, Neg, Sub};

use enclosure::{Box3, Interval, Polygon};

/// Never empty: an operation that could empty it returns an `Option`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Region {
    pub footprint: Polygon,
    pub z: Interval,
}

impl Region {
    pub const ENTIRE: Self = Self { footprint: Polygon::ENTIRE, z: Interval::ENTIRE };
    /// The start of a hull, and no region itself.
    pub const NOWHERE: Self = Self { footprint: Polygon::EMPTY, z: Interval::EMPTY };
    pub const ORIGIN: Self = Self { footprint: Polygon::ORIGIN, z: Interval::ZERO };

    pub fn from_box(place: &Box3) -> Self {
        Self { footprint: Polygon::from_box(place[0], place[1]), z: place[2] }
    }

    /// From two or three axes; without a third, z is unknown.
    pub fn from_axes(axes: &[Interval]) -> Self {
        Self::from_box(&Box3([axes[0], axes[1], axes.get(2).copied().unwrap_or(Interval::ENTIRE)]))
    }

    #[inline]
    pub fn bounds(&self) -> Box3 {
        Box3([self.footprint.x(), self.footprint.y(), self.z])
    }

    /// A measure of progress in metres, finite even for an unbounded region.
    #[inline]
    pub fn size(&self) -> f64 {
        const UNBOUNDED: f64 = 1e12;
        self.footprint.mean_width().min(UNBOUNDED) + 0.5 * self.z.width().min(UNBOUNDED)
    }

    #[inline]
    pub fn is_subset(&self, other: &Self) -> bool {
        self.footprint.is_subset(&other.footprint) && self.z.is_subset(other.z)
    }

    #[inline(always)]
    pub fn intersect(&self, other: &Self) -> Option<Self> {
        Self { footprint: self.footprint.intersect(&other.footprint), z: self.z.intersect(other.z) }
            .unless_empty()
    }

    /// The intersection of two regions that hold the same thing; this one, should they be apart.
    #[inline]
    pub fn narrowed_by(self, other: Self) -> Self {
        self.intersect(&other).unwrap_or(self)
    }

    #[inline]
    pub fn hull(&self, other: &Self) -> Self {
        Self { footprint: self.footprint.hull(&other.footprint), z: self.z.hull(other.z) }
    }

    /// The intersection, with every side moved in until it touches.
    #[inline]
    pub fn meet(&self, other: &Self) -> Option<Self> {
        let both = self.intersect(other)?;
        if both.footprint == self.footprint { Some(both) } else { both.tightened() }
    }

    #[inline]
    pub fn tightened(&self) -> Option<Self> {
        Self { footprint: self.footprint.tightened(), z: self.z }.unless_empty()
    }

    /// The distances of its points from the origin.
    #[inline]
    pub fn norm(&self) -> Interval {
        let level = self.footprint.norm();
        if self.z == Interval::ZERO { level } else { (level.sqr() + self.z.sqr()).sqrt() }
    }

    /// Holds its points whose distance from the origin is in `range`.
    #[inline]
    pub fn within_shell(&self, range: Interval) -> Option<Self> {
        if self.z == Interval::ZERO {
            return Some(Self { footprint: self.footprint.within_ring(range)?, z: self.z });
        }
        let squares = range.sqr();
        let footprint = self.footprint.within_ring((squares - self.z.sqr()).sqrt())?;
        let height = (squares - footprint.norm().sqr()).sqrt();
        Self { footprint, z: self.z.intersect(height).hull(self.z.intersect(-height)) }
            .unless_empty()
    }

    /// Holds its points whose distance from some point of `centre` is in `range`.
    #[inline]
    pub fn around(&self, centre: &Self, range: Interval) -> Option<Self> {
        self.meet(&((*self - *centre).within_shell(range)? + *centre))
    }

    /// Roughly how far apart two regions are.
    pub fn gap(&self, other: &Self) -> f64 {
        (*self - *other).norm().lo()
    }

    #[inline(always)]
    fn unless_empty(self) -> Option<Self> {
        (!self.footprint.is_empty() && !self.z.is_empty()).then_some(self)
    }
}

impl Add for Region {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { footprint: self.footprint + other.footprint, z: self.z + other.z }
    }
}

impl Neg for Region {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { footprint: -self.footprint, z: -self.z }
    }
}

impl Sub for Region {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}
