//! Rigorous sine, cosine and arc tangent, in tens of nanoseconds.
//!
//! Each is a Taylor polynomial on a reduced argument, evaluated in plain floating point and then
//! widened by a bound on all its errors. The platform's maths library, whose accuracy is not
//! specified, is never trusted. Below, u = 2^-53 is the unit roundoff.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, PI};

use wide::f64x4;

use crate::Interval;

const UNIT: Interval = Interval::symmetric(1.0);

const SINE: [f64; 8] = alternating_series(1);
const COSINE: [f64; 9] = alternating_series(0);

/// Past this, reducing the argument would cost more than six digits.
const LARGEST_ANGLE: f64 = 1e9;

/// `±1/first!, ∓1/(first+2)!, ...`: every factorial here is an exact float.
const fn alternating_series<const TERMS: usize>(first: usize) -> [f64; TERMS] {
    let (mut series, mut factorial, mut n) = ([0.0; TERMS], 1.0, 0);
    while n < first + 2 * TERMS - 1 {
        if n >= first && (n - first).is_multiple_of(2) {
            series[(n - first) / 2] =
                if (n - first).is_multiple_of(4) { 1.0 } else { -1.0 } / factorial;
        }
        n += 1;
        factorial *= n as f64;
    }
    series
}

#[inline]
pub(crate) fn horner(x: f64, coefficients: impl DoubleEndedIterator<Item = f64>) -> f64 {
    coefficients.rev().reduce(|sum, coefficient| sum * x + coefficient).unwrap_or(0.0)
}

/// Sine and cosine, each within [`sin_cos_error`] of the truth.
#[inline]
pub(crate) fn sin_cos(x: f64) -> (f64, f64) {
    let quarters = (x * FRAC_2_PI).round_ties_even();
    let r = x - quarters * FRAC_PI_2;
    let (sin, cos) = (r * horner(r * r, SINE.into_iter()), horner(r * r, COSINE.into_iter()));
    match quarters as i64 & 3 {
        0 => (sin, cos),
        1 => (cos, -sin),
        2 => (-sin, -cos),
        _ => (-cos, sin),
    }
}

/// [`sin_cos`] of two angles, by the same operations on the four lanes of one vector, with no branch.
#[inline(always)]
pub(crate) fn sin_cos_of_two(angles: [f64; 2]) -> [(f64, f64); 2] {
    let quarters = angles.map(|x| (x * FRAC_2_PI).round_ties_even());
    let [a, b] = [0, 1].map(|index| angles[index] - quarters[index] * FRAC_PI_2);
    let square = f64x4::new([a * a, a * a, b * b, b * b]);
    let mut sum = f64x4::new([0.0, COSINE[8], 0.0, COSINE[8]]);
    for (&sine, &cosine) in SINE.iter().zip(&COSINE[..8]).rev() {
        sum = sum * square + f64x4::new([sine, cosine, sine, cosine]);
    }
    let values = (sum * f64x4::new([a, 1.0, b, 1.0])).to_array();
    [0, 1].map(|index| {
        let (sin, cos) = (values[2 * index], values[2 * index + 1]);
        let (turned, quarter) = ([sin, cos, -sin, -cos], quarters[index] as i32);
        (turned[(quarter & 3) as usize], turned[(quarter.wrapping_add(1) & 3) as usize])
    })
}

/// The reduction errs by under `4u·|x|` (π/2 as a float, one product, one difference). With
/// `|r| < 0.79` the dropped terms are under u, and Horner's rule adds under 7u.
#[inline]
fn sin_cos_error(x: f64) -> f64 {
    (8.0 + 2.0 * x.abs()) * f64::EPSILON
}

/// The angle of `(x, y)`, within `32u`; not both may be zero, nor both infinite.
fn atan2(y: f64, x: f64) -> f64 {
    let steep = y.abs() > x.abs();
    let slope = if steep { x.abs() / y.abs() } else { y.abs() / x.abs() };
    let (base, t) =
        if slope > 0.4142 { (FRAC_PI_4, (slope - 1.0) / (slope + 1.0)) } else { (0.0, slope) };
    // With |t| < 0.4143, the terms past the twentieth sum to under u.
    let octant = base + t * horner(-t * t, (0..20).map(|k| 1.0 / f64::from(2 * k + 1)));
    let quadrant = if steep { FRAC_PI_2 - octant } else { octant };
    let half = if x < 0.0 { PI - quadrant } else { quadrant };
    if y < 0.0 { -half } else { half }
}

impl Interval {
    /// The sines and the cosines.
    pub fn sin_cos(self) -> (Self, Self) {
        if self.is_empty() {
            return (self, self);
        }
        if self == Self::ZERO {
            return (Self::ZERO, Self::ONE);
        }
        if self.mag() > LARGEST_ANGLE || self.width() > 7.0 {
            return (UNIT, UNIT);
        }
        let ((sin_lo, cos_lo), (sin_hi, cos_hi)) = (sin_cos(self.lo()), sin_cos(self.hi()));
        let between =
            |a: f64, b: f64| Self::new(a.min(b), a.max(b)).inflate(sin_cos_error(self.mag()));
        let (mut sin, mut cos) = (between(sin_lo, sin_hi), between(cos_lo, cos_hi));
        // Between two multiples of π/2 both functions are monotonic.
        let quarters = self * Self::point(FRAC_2_PI).widen_ulp();
        for quarter in quarters.lo().ceil() as i64..=quarters.hi().floor() as i64 {
            match quarter & 3 {
                0 => cos = cos.hull(Self::ONE),
                1 => sin = sin.hull(Self::ONE),
                2 => cos = cos.hull(-Self::ONE),
                _ => sin = sin.hull(-Self::ONE),
            }
        }
        (sin.intersect(UNIT), cos.intersect(UNIT))
    }

    /// The sines.
    pub fn sin(self) -> Self {
        self.sin_cos().0
    }

    /// The cosines.
    pub fn cos(self) -> Self {
        self.sin_cos().1
    }

    /// The angles, in `[-π, π]`, of the points `(x, self)` other than the origin.
    pub fn atan2(self, x: Self) -> Self {
        let whole = Self::symmetric(Self::PI.hi());
        if self.is_empty() || x.is_empty() {
            return Self::EMPTY;
        }
        if x.lo() < 0.0 && self.lo() < 0.0 && self.hi() >= 0.0 {
            return whole;
        }
        // Off the cut the extremes are at corners, or at their limits along an infinite side.
        let mut angles = Self::EMPTY;
        for (y, x) in
            [(self.lo(), x.lo()), (self.lo(), x.hi()), (self.hi(), x.lo()), (self.hi(), x.hi())]
        {
            if y.is_infinite() && x.is_infinite() {
                angles = angles.hull(Self::point(atan2(y, 0.0)));
                angles = angles.hull(Self::point(atan2(y.signum() * f64::MIN_POSITIVE, x)));
            } else if y != 0.0 || x != 0.0 {
                angles = angles.hull(Self::point(atan2(y, x)));
            }
        }
        angles.inflate(16.0 * f64::EPSILON).intersect(whole)
    }

    /// The angles, modulo a turn, of all points `(x, y)`: unlike [`Self::atan2`] it has no cut at
    /// ±π, and it is a whole turn if the box holds the origin, which has every angle.
    pub fn angle_of(x: Self, y: Self) -> Self {
        if x.contains(0.0) && y.contains(0.0) {
            Self::TURN
        } else if x.hi() < 0.0 {
            (-y).atan2(-x) + Self::PI
        } else {
            y.atan2(x)
        }
    }
}
