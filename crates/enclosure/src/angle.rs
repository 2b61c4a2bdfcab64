//! Angles modulo a turn: as intervals, and as arcs whose trigonometry is done once.

use std::f64::consts::{PI, TAU};

use crate::Interval;
use crate::round::up_sum;
use crate::trigonometry::sin_cos_of_two;

impl Interval {
    /// Every angle once: the floats around `[-π, π]`.
    pub const TURN: Self = Self::symmetric(Self::PI.hi());

    /// The same angles, moved by whole turns so that the centre is within π of zero.
    #[inline]
    pub fn wrapped(self) -> Self {
        if self.width() >= TAU || self.mag() > 1e12 { Self::TURN } else { self.turned_toward(0.0) }
    }

    /// The same angles, moved by whole turns so that the centre is within π of `angle`.
    #[inline(always)]
    pub fn turned_toward(self, angle: f64) -> Self {
        if (0.5 * self.lo() + 0.5 * self.hi() - angle).abs() <= PI {
            self
        } else {
            self.turned_far(angle)
        }
    }

    fn turned_far(self, angle: f64) -> Self {
        let away = self.mid() - angle;
        match (away / TAU).round_ties_even() {
            _ if away.abs() <= PI => self,
            1.0 => self - Self::TAU,
            -1.0 => self + Self::TAU,
            turns => self - Self::TAU * turns,
        }
    }

    /// How far apart two ranges of angles are, modulo a turn; zero if they meet.
    pub fn angle_gap(self, other: Self) -> f64 {
        if self.is_bounded() && other.is_bounded() {
            (self - other.turned_toward(self.mid())).mig()
        } else {
            0.0
        }
    }

    /// Holds the angles that are in both, modulo a turn.
    #[inline]
    pub fn intersect_angles(self, other: Self) -> Self {
        let (narrow, wide) =
            if self.width() <= other.width() { (self, other) } else { (other, self) };
        if wide.width() >= TAU {
            return narrow;
        }
        let other = other.turned_toward(self.mid());
        let nearest = self.intersect(other);
        if self.width() + other.width() < TAU - 1e-3 {
            return nearest;
        }
        // Two long arcs can meet at both ends.
        let both =
            nearest.hull(self.intersect(other + Self::TAU)).hull(self.intersect(other - Self::TAU));
        if both.width() <= narrow.width() { both } else { narrow }
    }
}

/// A unit vector, held to within 2^-44. [`Polygon`](crate::Polygon) allows for that error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Direction {
    pub(crate) cos: f64,
    pub(crate) sin: f64,
}

impl Direction {
    /// Some direction near that of `(x, y)`; the x axis if there is none.
    #[inline]
    pub fn toward(x: f64, y: f64) -> Self {
        let length = (x * x + y * y).sqrt();
        if (1e-100..1e100).contains(&length) {
            Self { cos: x / length, sin: y / length }
        } else {
            Self { cos: 1.0, sin: 0.0 }
        }
    }

    #[inline]
    pub(crate) fn rotated(self, by: Self) -> Self {
        Self {
            cos: self.cos * by.cos - self.sin * by.sin,
            sin: self.sin * by.cos + self.cos * by.sin,
        }
    }

    #[inline]
    pub(crate) fn mirrored(self) -> Self {
        Self { cos: self.cos, sin: -self.sin }
    }
}

/// The directions within a half-width of a centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arc {
    pub(crate) centre: Direction,
    pub(crate) half: Direction,
    pub(crate) half_width: f64,
}

impl Arc {
    /// Every direction.
    pub const FULL: Self = Self {
        centre: Direction { cos: 1.0, sin: 0.0 },
        half: Direction { cos: -1.0, sin: 0.0 },
        half_width: PI,
    };

    /// Past this half-width an arc counts as full, well before rounding could wrap it round.
    const WIDEST: f64 = 3.1;

    /// The directions with these angles.
    #[inline]
    pub fn new(angles: Interval) -> Self {
        let angles = angles.wrapped();
        let centre = angles.mid();
        let half_width = up_sum((angles.hi() - centre).max(centre - angles.lo()));
        if (0.0..Self::WIDEST).contains(&half_width) {
            let [centre, half] =
                sin_cos_of_two([centre, half_width]).map(|(sin, cos)| Direction { cos, sin });
            Self { centre, half, half_width }
        } else {
            Self::FULL
        }
    }

    /// The one direction of `(x, y)`, or the x axis if its length is extreme.
    #[inline]
    pub fn toward(x: f64, y: f64) -> Self {
        let half = Direction { cos: 1.0, sin: 0.0 };
        Self { centre: Direction::toward(x, y), half, half_width: 0.0 }
    }

    /// The sums of an angle of each, with no trigonometry. Errors add up, so the result is for
    /// use in a polygon, and not for further sums.
    #[inline]
    pub fn plus(&self, other: &Self) -> Self {
        let half_width = self.half_width + other.half_width;
        if half_width < Self::WIDEST {
            Self {
                centre: self.centre.rotated(other.centre),
                half: self.half.rotated(other.half),
                half_width,
            }
        } else {
            Self::FULL
        }
    }

    /// In radians.
    #[inline]
    pub fn width(&self) -> f64 {
        2.0 * self.half_width
    }

    /// Whether it holds every direction.
    pub fn is_full(&self) -> bool {
        self.half_width >= Self::WIDEST
    }
}
