//! Convex sets of the plane, bounded in sixteen fixed directions.
//!
//! A box around a slanted strip is mostly empty, and each step of a robot adds to the waste. A
//! polygon keeps its *support* `h[j] = max u_j·p` along sixteen unit vectors `u_j`, 22.5° apart.
//! Sums of sets add supports, intersections take their minimum and hulls their maximum: a few
//! vector instructions each, with no case analysis.
//!
//! Kernels compute in plain floating point, then add [`SLACK`] times the size of their inputs.
//! That covers a few dozen roundings and the error of a [`Direction`] many times over.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};
use std::ops::{Add, Neg, Sub};

use crate::round::{max, min, up, up_sum};
use crate::{Arc, Direction, Interval};

const SIDES: usize = 16;
const QUARTER: usize = SIDES / 4;
const HALF: usize = SIDES / 2;

/// 2^-40.
const SLACK: f64 = 4096.0 * f64::EPSILON;

const COS_1: f64 = 0.923_879_532_511_286_7;
const SIN_1: f64 = 0.382_683_432_365_089_8;
#[rustfmt::skip]
const COS: [f64; SIDES] = [
    1.0, COS_1, FRAC_1_SQRT_2, SIN_1, 0.0, -SIN_1, -FRAC_1_SQRT_2, -COS_1,
    -1.0, -COS_1, -FRAC_1_SQRT_2, -SIN_1, 0.0, SIN_1, FRAC_1_SQRT_2, COS_1,
];
#[rustfmt::skip]
const SIN: [f64; SIDES] = [
    0.0, SIN_1, FRAC_1_SQRT_2, COS_1, 1.0, COS_1, FRAC_1_SQRT_2, SIN_1,
    0.0, -SIN_1, -FRAC_1_SQRT_2, -COS_1, -1.0, -COS_1, -FRAC_1_SQRT_2, -SIN_1,
];

/// A convex set of the plane with at most sixteen sides, possibly unbounded.
///
/// ```
/// use enclosure::{Arc, Interval, Polygon};
///
/// // Seen 2 m away, toward the north-east.
/// let seen = Polygon::sector(&Arc::new(Interval::new(0.7, 0.9)), Interval::new(1.9, 2.1));
/// assert!(seen.may_contain(1.39, 1.43));
/// // A corner of its bounding box is not in it.
/// assert!(!seen.may_contain(seen.x().hi(), seen.y().hi()));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Polygon([f64; SIDES]);

impl Polygon {
    /// The whole plane.
    pub const ENTIRE: Self = Self([f64::INFINITY; SIDES]);
    /// No point: the start of a hull, and not an operand for sums.
    pub const EMPTY: Self = Self([f64::NEG_INFINITY; SIDES]);
    /// The origin alone.
    pub const ORIGIN: Self = Self([0.0; SIDES]);

    /// The box `x × y`.
    pub fn from_box(x: Interval, y: Interval) -> Self {
        if x.is_empty() || y.is_empty() {
            return Self::EMPTY;
        }
        let reach = |axis: Interval, share: f64| {
            if share > 0.0 { axis.hi() * share } else { axis.lo() * share }
        };
        let mut supports: [f64; SIDES] = from_fn(|j| {
            let (along_x, along_y) = (reach(x, COS[j]), reach(y, SIN[j]));
            up(along_x + along_y + (along_x.abs() + along_y.abs()) * (2.0 * f64::EPSILON))
        });
        [supports[0], supports[QUARTER], supports[HALF], supports[HALF + QUARTER]] =
            [x.hi(), y.hi(), -x.lo(), -y.lo()];
        Self(supports)
    }

    /// The disc around the origin.
    pub fn disc(radius: f64) -> Self {
        Self([radius; SIDES])
    }

    /// The rectangle `along × across` in the frame whose first axis is `axis`.
    #[inline]
    pub fn rectangle(axis: Direction, along: Interval, across: Interval) -> Self {
        let slack = up((along.mag() + across.mag()) * SLACK);
        if !slack.is_finite() {
            return Self::ENTIRE;
        }
        Self(from_fn(|j| {
            let (cos, sin) =
                (COS[j] * axis.cos + SIN[j] * axis.sin, SIN[j] * axis.cos - COS[j] * axis.sin);
            max(along.lo() * cos, along.hi() * cos)
                + max(across.lo() * sin, across.hi() * sin)
                + slack
        }))
    }

    /// The rectangle `along × across`, turned about the origin to every direction of `arc`.
    #[inline]
    pub fn swept_rectangle(arc: &Arc, along: Interval, across: Interval) -> Self {
        let radius = up((along.mag() * along.mag() + across.mag() * across.mag()).sqrt()
            * (1.0 + SLACK)
            + 1e-150);
        if arc.half_width > FRAC_PI_2 || !radius.is_finite() {
            return Self::disc(radius);
        }
        // Each corner stays within a sagitta of the chord between its two end positions.
        let sagitta = radius * (1.0 - arc.half.cos + SLACK);
        let first = Self::rectangle(arc.centre.rotated(arc.half.mirrored()), along, across);
        let last = Self::rectangle(arc.centre.rotated(arc.half), along, across);
        Self(from_fn(|j| min(max(first.0[j], last.0[j]) + sagitta, radius)))
    }

    /// The points in a direction of `arc` at a distance in `range`, which is not negative.
    #[inline]
    pub fn sector(arc: &Arc, range: Interval) -> Self {
        let (axis, half, slack) = (arc.centre, arc.half, up(range.hi() * SLACK));
        if !slack.is_finite() {
            return Self::ENTIRE;
        }
        Self(from_fn(|j| {
            let (cos, sin) =
                (COS[j] * axis.cos + SIN[j] * axis.sin, SIN[j] * axis.cos - COS[j] * axis.sin);
            let nearest = if cos >= half.cos { 1.0 } else { cos * half.cos + sin.abs() * half.sin };
            max(range.lo() * nearest, range.hi() * nearest) + slack
        }))
    }

    /// Its extent along x.
    #[inline]
    pub fn x(&self) -> Interval {
        Interval::new(-self.0[HALF], self.0[0])
    }

    /// Its extent along y.
    #[inline]
    pub fn y(&self) -> Interval {
        Interval::new(-self.0[HALF + QUARTER], self.0[QUARTER])
    }

    /// Its width averaged over all directions: a measure of progress, not a bound.
    #[inline]
    pub fn mean_width(&self) -> f64 {
        (0..HALF).map(|j| self.0[j] + self.0[j + HALF]).sum::<f64>() / HALF as f64
    }

    /// Whether two opposite sides have crossed. After [`Self::tightened`], that is emptiness.
    #[inline]
    pub fn is_empty(&self) -> bool {
        (0..HALF).fold(false, |crossed, j| crossed | (self.0[j] < -self.0[j + HALF]))
    }

    /// False only if the point is certainly outside.
    pub fn may_contain(&self, x: f64, y: f64) -> bool {
        let slack = (x.abs() + y.abs()) * 4.0 * f64::EPSILON;
        (0..SIDES).all(|j| COS[j] * x + SIN[j] * y - slack <= self.0[j])
    }

    /// Whether no side of `other` cuts it.
    #[inline]
    pub fn is_subset(&self, other: &Self) -> bool {
        (0..SIDES).fold(true, |inside, j| inside & (self.0[j] <= other.0[j]))
    }

    /// The points in both. Some sides may no longer touch the set: see [`Self::tightened`].
    #[inline]
    pub fn intersect(&self, other: &Self) -> Self {
        Self(from_fn(|j| min(self.0[j], other.0[j])))
    }

    /// Holds both.
    #[inline]
    pub fn hull(&self, other: &Self) -> Self {
        Self(from_fn(|j| max(self.0[j], other.0[j])))
    }

    /// The same set, with every side moved in until it touches.
    ///
    /// In the plane a support is decided by two other sides, so one pass over the pairs is enough.
    pub fn tightened(&self) -> Self {
        let around: [f64; 2 * SIDES] = from_fn(|j| self.0[(j + HALF) % SIDES]);
        let mut implied = [f64::INFINITY; SIDES];
        for before in 1..HALF - 1 {
            for after in 1..HALF - before {
                let (a, b) = (SIN[after] / SIN[before + after], SIN[before] / SIN[before + after]);
                for j in 0..SIDES {
                    implied[j] = min(
                        a * around[HALF + j - before] + b * around[HALF + j + after],
                        implied[j],
                    );
                }
            }
        }
        // The weights are below 2.7, and each term is rounded at most five times.
        let size =
            self.0.iter().fold(0.0, |size, h| max(if h.is_finite() { h.abs() } else { 0.0 }, size));
        let slack = up(size * 32.0 * f64::EPSILON);
        Self(from_fn(|j| min(implied[j] + slack, self.0[j])))
    }

    /// Its extents along `axis` and across it, to the left.
    #[inline]
    pub fn in_frame(&self, axis: Direction) -> (Interval, Interval) {
        let slack = up(self.size() * SLACK);
        if !slack.is_finite() {
            return (Interval::ENTIRE, Interval::ENTIRE);
        }
        let (cos, sin) = (axis.cos.abs(), axis.sin.abs());
        let step =
            usize::from(sin > SIN[1]) + usize::from(sin > SIN[2]) + usize::from(cos < SIN[1]);
        let j = match (axis.cos < 0.0, axis.sin < 0.0) {
            (false, false) => step,
            (true, false) => HALF - 1 - step,
            (true, true) => HALF + step,
            (false, true) => SIDES - 1 - step,
        };
        // axis = a·u_j + b·u_k, and the same weights serve the other three quarter turns.
        let (near, far) = (COS[step + 1], SIN[step + 1]);
        let (a, b) = (
            (cos * far - sin * near) * (1.0 / SIN_1),
            (sin * COS[step] - cos * SIN[step]) * (1.0 / SIN_1),
        );
        let (a, b) = if (axis.cos < 0.0) == (axis.sin < 0.0) { (a, b) } else { (b, a) };
        let support = |turn: usize| {
            a * self.0[(j + turn) % SIDES] + b * self.0[(j + turn + 1) % SIDES] + slack
        };
        (
            Interval::new(-support(HALF), support(0)),
            Interval::new(-support(HALF + QUARTER), support(QUARTER)),
        )
    }

    /// The direction of its centre from the origin.
    #[inline]
    pub fn direction(&self) -> Direction {
        Direction::toward(self.0[0] - self.0[HALF], self.0[QUARTER] - self.0[HALF + QUARTER])
    }

    /// The distances of its points from the origin.
    #[inline]
    pub fn norm(&self) -> Interval {
        // Every point is within 11.25° of some u_j.
        const SECANT: f64 = 1.019_591_158_21;
        let (nearest, farthest) =
            self.0.iter().fold((0.0, 0.0), |(near, far), &h| (max(-h, near), max(h, far)));
        let (along, across) = self.in_frame(self.direction());
        (along.sqr() + across.sqr()).sqrt().intersect(Interval::new(nearest, up(farthest * SECANT)))
    }

    /// Holds its points whose distance from the origin is in `range`, or `None` if there are none.
    #[inline]
    pub fn within_ring(&self, range: Interval) -> Option<Self> {
        let axis = self.direction();
        let (along, across) = self.in_frame(axis);
        let squares = range.sqr();
        let across = across.intersect(Interval::symmetric((squares - along.sqr()).sqrt().hi()));
        let size = (squares - across.sqr()).sqrt();
        let along = along.intersect(size).hull(along.intersect(-size));
        if along.is_empty() {
            return None;
        }
        let ring = self
            .intersect(&Self::rectangle(axis, along, across))
            .intersect(&Self::disc(range.hi()));
        (!ring.is_empty()).then_some(ring)
    }

    #[inline]
    fn size(&self) -> f64 {
        let halves: [f64; HALF] = from_fn(|j| max(self.0[j].abs(), self.0[j + HALF].abs()));
        let quarters: [f64; QUARTER] = from_fn(|j| max(halves[j], halves[j + QUARTER]));
        max(max(quarters[0], quarters[1]), max(quarters[2], quarters[3]))
    }
}

impl Add for Polygon {
    type Output = Self;
    /// The sums of a point of each.
    #[inline]
    fn add(self, other: Self) -> Self {
        Self(from_fn(|j| up_sum(self.0[j] + other.0[j])))
    }
}

impl Neg for Polygon {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self(from_fn(|j| self.0[(j + HALF) % SIDES]))
    }
}

impl Sub for Polygon {
    type Output = Self;
    /// The differences of a point of each.
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}
