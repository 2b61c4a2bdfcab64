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

use wide::{CmpGe, CmpGt, CmpLe, CmpLt, f64x4};

use crate::portable::{Fused, with_fma};
use crate::round::{max, min, up};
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
pub struct Polygon([f64x4; 4]);

impl Polygon {
    /// How many supports it keeps.
    pub const SIDES: usize = SIDES;
    /// The whole plane.
    pub const ENTIRE: Self = Self::disc(f64::INFINITY);
    /// No point: the start of a hull, and not an operand for sums.
    pub const EMPTY: Self = Self::disc(f64::NEG_INFINITY);
    /// The origin alone.
    pub const ORIGIN: Self = Self::disc(0.0);

    /// The box `x × y`.
    #[inline]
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
        Self::from_supports(supports)
    }

    /// The disc around the origin.
    #[inline]
    pub const fn disc(radius: f64) -> Self {
        Self([f64x4::new([radius; QUARTER]); 4])
    }

    /// The rectangle `along × across` in the frame whose first axis is `axis`.
    #[inline(always)]
    pub fn rectangle(axis: Direction, along: Interval, across: Interval) -> Self {
        let slack = up((along.mag() + across.mag()) * SLACK);
        if !slack.is_finite() {
            return Self::ENTIRE;
        }
        let reach =
            |extent: Interval, share: f64x4| (share * extent.lo()).fast_max(share * extent.hi());
        let [cos, sin] = angles_from(axis);
        Self(from_fn(|q| reach(along, cos[q]) + reach(across, sin[q]) + slack))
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
        Self(from_fn(|q| first.0[q].fast_max(last.0[q]) + sagitta)).intersect(&Self::disc(radius))
    }

    /// The points in a direction of `arc` at a distance in `range`, which is not negative.
    #[inline(always)]
    pub fn sector(arc: &Arc, range: Interval) -> Self {
        let (half, slack) = (arc.half, up(range.hi() * SLACK));
        if !slack.is_finite() {
            return Self::ENTIRE;
        }
        let [cos, sin] = angles_from(arc.centre);
        Self(from_fn(|q| {
            // The cosine of the angle to the nearest direction of the arc.
            let nearest = cos[q]
                .cmp_ge(half.cos)
                .blend(f64x4::ONE, cos[q] * half.cos + sin[q].abs() * half.sin);
            (nearest * range.lo()).fast_max(nearest * range.hi()) + slack
        }))
    }

    /// Its extent along x.
    #[inline]
    pub fn x(&self) -> Interval {
        Interval::new(-self.support(HALF), self.support(0))
    }

    /// Its extent along y.
    #[inline]
    pub fn y(&self) -> Interval {
        Interval::new(-self.support(HALF + QUARTER), self.support(QUARTER))
    }

    /// Its width averaged over all directions: a measure of progress, not a bound.
    #[inline]
    pub fn mean_width(&self) -> f64 {
        ((self.0[0] + self.0[2]) + (self.0[1] + self.0[3])).reduce_add() / HALF as f64
    }

    /// Whether two opposite sides have crossed. After [`Self::tightened`], that is emptiness.
    #[inline]
    pub fn is_empty(&self) -> bool {
        (self.0[0].cmp_lt(-self.0[2]) | self.0[1].cmp_lt(-self.0[3])).any()
    }

    /// False only if the point is certainly outside.
    pub fn may_contain(&self, x: f64, y: f64) -> bool {
        let slack = (x.abs() + y.abs()) * 4.0 * f64::EPSILON;
        let reach = angles_from(Direction { cos: x, sin: y })[0];
        (0..4).all(|q| (reach[q] - slack).cmp_le(self.0[q]).all())
    }

    /// Whether no side of `other` cuts it.
    #[inline]
    pub fn is_subset(&self, other: &Self) -> bool {
        let cuts = |q: usize| self.0[q].cmp_gt(other.0[q]);
        (cuts(0) | cuts(1) | cuts(2) | cuts(3)).none()
    }

    /// The points in both. Some sides may no longer touch the set: see [`Self::tightened`].
    #[inline]
    pub fn intersect(&self, other: &Self) -> Self {
        Self(from_fn(|q| self.0[q].fast_min(other.0[q])))
    }

    /// Holds both.
    #[inline]
    pub fn hull(&self, other: &Self) -> Self {
        Self(from_fn(|q| self.0[q].fast_max(other.0[q])))
    }

    /// The same set, with every side moved in until it touches.
    ///
    /// In the plane a support is decided by two other sides, so one pass over the pairs is enough.
    pub fn tightened(&self) -> Self {
        with_fma(
            #[inline(always)]
            || self.tightened_inline(),
        )
    }

    #[inline(always)]
    fn tightened_inline(&self) -> Self {
        // Lane 0 of `from[j]` is side j.
        let from: [f64x4; SIDES] =
            from_fn(|j| f64x4::new(from_fn(|lane| self.support((j + lane) % SIDES))));
        let implied = Self([
            implied::<0>(&from),
            implied::<QUARTER>(&from),
            implied::<HALF>(&from),
            implied::<{ HALF + QUARTER }>(&from),
        ]);
        // The weights are below 2.7, and each term is rounded at most eight times.
        let finite = Self(self.0.map(|h| h.abs().cmp_lt(f64::INFINITY).blend(h, f64x4::ZERO)));
        let slack = up(finite.size() * 48.0 * f64::EPSILON);
        Self(implied.0.map(|h| h + slack)).intersect(self)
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
            a * self.support((j + turn) % SIDES) + b * self.support((j + turn + 1) % SIDES) + slack
        };
        (
            Interval::new(-support(HALF), support(0)),
            Interval::new(-support(HALF + QUARTER), support(QUARTER)),
        )
    }

    /// The direction of its centre from the origin.
    #[inline]
    pub fn direction(&self) -> Direction {
        let between = |j: usize| self.support(j) - self.support(j + HALF);
        Direction::toward(between(0), between(QUARTER))
    }

    /// The distances of its points from the origin.
    #[inline]
    pub fn norm(&self) -> Interval {
        let (along, across) = self.in_frame(self.direction());
        (along.sqr() + across.sqr()).sqrt().intersect(self.rough_norm())
    }

    /// Holds [`Self::norm`], by the supports alone.
    #[inline]
    pub fn rough_norm(&self) -> Interval {
        // Every point is within 11.25° of some u_j.
        const SECANT: f64 = 1.019_591_158_21;
        Interval::new(largest(self.0.map(Neg::neg)), up(largest(self.0) * SECANT))
    }

    /// Holds its points whose distance from the origin is in `range`, or `None` if there are none.
    #[inline]
    pub fn within_ring(&self, range: Interval) -> Option<Self> {
        let rough = self.rough_norm();
        if !rough.intersects(range) {
            return None;
        }
        if rough.is_subset(range) {
            return (!self.is_empty()).then_some(*self);
        }
        let axis = self.direction();
        let (along, across) = self.in_frame(axis);
        if along.is_empty() || across.is_empty() {
            return None;
        }
        let (along, across) = match along.mag() + across.mag() < 1e100 {
            true => rectangle_within_ring(along, across, range)?,
            false => (along, across),
        };
        let ring = self
            .intersect(&Self::rectangle(axis, along, across))
            .intersect(&Self::disc(range.hi()));
        (!ring.is_empty()).then_some(ring)
    }

    /// Holds the unit vector `u_side`, which is `side` times 22.5° from the x axis.
    #[inline]
    pub fn normal(side: usize) -> [Interval; 2] {
        [COS[side], SIN[side]].map(|share| {
            let rounded = Interval::point(share);
            if side.is_multiple_of(QUARTER) { rounded } else { rounded.widen_ulp() }
        })
    }

    /// How far it reaches along each [`Self::normal`], at most.
    #[inline]
    pub fn supports(&self) -> [f64; SIDES] {
        from_fn(|j| self.support(j))
    }

    /// The points that reach no further than this along each [`Self::normal`].
    #[inline]
    pub fn from_supports(supports: [f64; SIDES]) -> Self {
        Self(from_fn(|q| f64x4::new(from_fn(|lane| supports[QUARTER * q + lane]))))
    }

    #[inline]
    fn support(&self, j: usize) -> f64 {
        self.0[j / QUARTER].as_array_ref()[j % QUARTER]
    }

    #[inline]
    fn size(&self) -> f64 {
        largest(self.0.map(f64x4::abs))
    }
}

/// Holds the points of a rectangle of moderate size whose distance from the origin is in `range`.
#[inline(always)]
fn rectangle_within_ring(
    along: Interval,
    across: Interval,
    range: Interval,
) -> Option<(Interval, Interval)> {
    // Each square is moved by more than all the roundings that follow it.
    let above = |x: f64| x * x * (1.0 + 8.0 * f64::EPSILON) + 1e-280;
    let below = |x: f64| x * x * (1.0 - 8.0 * f64::EPSILON) - 1e-280;
    let [widest, longest] = [along, across].map(|side| above(range.hi()) - below(side.mig()));
    let aside = min(above(across.mag()), widest);
    let shortest = max(below(max(range.lo(), 0.0)) - aside, 0.0);
    // The root of a negative number is NaN, which makes its interval empty.
    let across = across.intersect(Interval::symmetric(widest.sqrt()));
    let size = Interval::new(shortest.sqrt(), longest.sqrt());
    let along = along.intersect(size).hull(along.intersect(-size));
    (!along.is_empty() && !across.is_empty()).then_some((along, across))
}

/// The least supports that pairs of other sides imply for the four from `FIRST` on.
///
/// With the sides `b` before and `a` after it, `u_j = (sin a·u_(j-b) + sin b·u_(j+a)) / sin(a + b)`.
/// Pairs whose weights share a factor are compared before it is applied, which saves most products.
#[inline(always)]
fn implied<const FIRST: usize>(from: &[f64x4; SIDES]) -> f64x4 {
    // The sum over sin(a + b), with the weight sin(`unit`) taken out: `unit` is `a` or `b`.
    let pair = |b: usize, a: usize, unit: usize| {
        let (before, after) = (from[(FIRST + SIDES - b) % SIDES], from[(FIRST + a) % SIDES]);
        match unit == a {
            _ if a == b => before + after,
            true => after.fused(f64x4::splat(SIN[b] / SIN[a]), before),
            false => before.fused(f64x4::splat(SIN[a] / SIN[b]), after),
        }
    };
    let mirrored =
        |unit: usize, other: usize| pair(other, unit, unit).fast_min(pair(unit, other, unit));
    let by_one = mirrored(3, 2).fast_min(mirrored(2, 4)).fast_min(mirrored(1, 6));
    let by_1_over_3 = mirrored(1, 2).fast_min(mirrored(1, 4)) * (SIN[1] / SIN[3]);
    let by_3_over_2 = mirrored(5, 1).fast_min(pair(3, 3, 3)) * (SIN[3] / SIN[2]);
    let by_3_over_1 = mirrored(5, 2).fast_min(mirrored(3, 4)) * (SIN[3] / SIN[1]);
    let nearest = (pair(1, 1, 1) * (SIN[1] / SIN[2])).fast_min(pair(2, 2, 2) * SIN[2]);
    let rest = nearest.fast_min(mirrored(3, 1) * SIN[3]).fast_min(by_one);
    by_1_over_3.fast_min(by_3_over_2).fast_min(by_3_over_1.fast_min(rest))
}

/// The cosine and the sine of the angle from `axis` to each `u_j`. A quarter turn only swaps them.
#[inline]
fn angles_from(axis: Direction) -> [[f64x4; 4]; 2] {
    let [x, y] = [COS, SIN].map(|table| f64x4::new(from_fn(|j| table[j])));
    let (cos, sin) = (x * axis.cos + y * axis.sin, y * axis.cos - x * axis.sin);
    [[cos, -sin, -cos, sin], [sin, cos, -sin, -cos]]
}

/// The largest of sixteen numbers and zero.
#[inline]
fn largest([a, b, c, d]: [f64x4; 4]) -> f64 {
    let [a, b, c, d] = a.fast_max(b).fast_max(c.fast_max(d)).to_array();
    max(max(max(a, b), max(c, d)), 0.0)
}

impl Add for Polygon {
    type Output = Self;
    /// The sums of a point of each.
    #[inline]
    fn add(self, other: Self) -> Self {
        // The rounding of `round::up_sum`, four at a time.
        Self(from_fn(|q| {
            let sum = (self.0[q] + other.0[q]).fast_max(f64x4::splat(f64::MIN));
            sum + sum.abs() * f64::EPSILON
        }))
    }
}

impl Neg for Polygon {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self([self.0[2], self.0[3], self.0[0], self.0[1]])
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
