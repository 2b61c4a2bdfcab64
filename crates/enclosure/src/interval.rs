//! Closed intervals of real numbers.

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use serde::{Deserialize, Serialize};

use crate::round::{down, down_sum, max, min, up, up_sum};

/// A closed set `[lo, hi]` of reals, possibly empty or unbounded.
///
/// Arithmetic rounds outward by a few units in the last place; set operations are exact.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
pub struct Interval {
    lo: f64,
    hi: f64,
}

impl Interval {
    /// No number.
    pub const EMPTY: Self = Self { lo: f64::INFINITY, hi: f64::NEG_INFINITY };
    /// Every real.
    pub const ENTIRE: Self = Self { lo: f64::NEG_INFINITY, hi: f64::INFINITY };
    /// Zero and above.
    pub const NON_NEGATIVE: Self = Self { lo: 0.0, hi: f64::INFINITY };
    /// Zero alone.
    pub const ZERO: Self = Self::point(0.0);
    /// One alone.
    pub const ONE: Self = Self::point(1.0);
    /// The two floats around π.
    pub const PI: Self = Self::new(std::f64::consts::PI, std::f64::consts::PI.next_up());
    /// The two floats around π/2.
    pub const HALF_PI: Self = Self::new(Self::PI.lo / 2.0, Self::PI.hi / 2.0);
    /// The two floats around 2π.
    pub const TAU: Self = Self::new(Self::PI.lo * 2.0, Self::PI.hi * 2.0);

    /// The reals from `lo` to `hi`: empty if there are none, or if an end is NaN.
    #[inline]
    pub const fn new(lo: f64, hi: f64) -> Self {
        if lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY {
            Self { lo, hi }
        } else {
            Self::EMPTY
        }
    }

    /// Exactly `x`.
    #[inline]
    pub const fn point(x: f64) -> Self {
        Self::new(x, x)
    }

    /// `[-radius, radius]`.
    #[inline]
    pub const fn symmetric(radius: f64) -> Self {
        Self::new(-radius, radius)
    }

    /// The lower end; `+inf` when empty.
    #[inline]
    pub const fn lo(self) -> f64 {
        self.lo
    }

    /// The upper end; `-inf` when empty.
    #[inline]
    pub const fn hi(self) -> f64 {
        self.hi
    }

    /// Whether it holds no number.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.lo > self.hi
    }

    /// Whether it is non-empty with two finite ends.
    #[inline]
    pub fn is_bounded(self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    /// `hi - lo` rounded to nearest, or zero when empty: a figure to report, not a bound.
    #[inline]
    pub fn width(self) -> f64 {
        max(self.hi - self.lo, 0.0)
    }

    /// A finite member near the centre; for an unbounded interval, the member nearest zero.
    #[inline]
    pub fn mid(self) -> f64 {
        self.clamp(if self.is_bounded() { 0.5 * self.lo + 0.5 * self.hi } else { 0.0 })
    }

    /// The member nearest `x`; `x` itself when empty.
    #[inline]
    pub fn clamp(self, x: f64) -> f64 {
        if self.is_empty() { x } else { min(max(x, self.lo), self.hi) }
    }

    /// The largest absolute value.
    #[inline]
    pub fn mag(self) -> f64 {
        max(-self.lo, self.hi)
    }

    /// The smallest absolute value.
    #[inline]
    pub fn mig(self) -> f64 {
        max(max(self.lo, -self.hi), 0.0)
    }

    /// Whether `x` is a member.
    #[inline]
    pub fn contains(self, x: f64) -> bool {
        self.lo <= x && x <= self.hi
    }

    /// Whether every member is also in `other`.
    #[inline]
    pub fn is_subset(self, other: Self) -> bool {
        other.lo <= self.lo && self.hi <= other.hi
    }

    /// Whether the two share a number; touching counts.
    #[inline]
    pub fn intersects(self, other: Self) -> bool {
        max(self.lo, other.lo) <= min(self.hi, other.hi)
    }

    /// The numbers in both.
    #[inline]
    pub fn intersect(self, other: Self) -> Self {
        let (lo, hi) = (max(self.lo, other.lo), min(self.hi, other.hi));
        if lo <= hi { Self { lo, hi } } else { Self::EMPTY }
    }

    /// The smallest interval that holds both.
    #[inline]
    pub fn hull(self, other: Self) -> Self {
        Self { lo: min(self.lo, other.lo), hi: max(self.hi, other.hi) }
    }

    /// Grown by `radius` at each end.
    #[inline]
    pub fn inflate(self, radius: f64) -> Self {
        self + Self::symmetric(radius)
    }

    /// Grown to hold the decimals that its ends were parsed from.
    #[inline]
    pub fn widen_ulp(self) -> Self {
        self + Self::ZERO
    }

    /// The absolute values.
    #[inline]
    pub fn abs(self) -> Self {
        Self::new(self.mig(), self.mag())
    }

    /// The squares.
    #[inline]
    pub fn sqr(self) -> Self {
        let (near, far) = (self.mig(), self.mag());
        if self.is_empty() {
            self
        } else {
            Self { lo: max(down(near * near), 0.0), hi: up(far * far) }
        }
    }

    /// The square roots of the members that have one.
    #[inline]
    pub fn sqrt(self) -> Self {
        if self.hi < 0.0 {
            return Self::EMPTY;
        }
        Self { lo: down_sum(max(self.lo, 0.0).sqrt()), hi: up_sum(self.hi.sqrt()) }
    }

    /// The `n`th powers.
    #[inline]
    pub fn powi(self, n: u32) -> Self {
        match n {
            _ if self.is_empty() => self,
            0 => Self::ONE,
            1 => self,
            _ if n.is_multiple_of(2) => self.powi(n / 2).sqr(),
            _ if self.lo < 0.0 && self.hi > 0.0 => {
                Self::new(self.lo, 0.0).powi(n).hull(Self::new(0.0, self.hi).powi(n))
            }
            _ => self * self.powi(n - 1),
        }
    }

    /// The reciprocals of the non-zero members.
    #[inline]
    pub fn recip(self) -> Self {
        if self.is_empty() || self == Self::ZERO {
            Self::EMPTY
        } else if self.lo >= 0.0 {
            Self { lo: max(down(1.0 / self.hi), 0.0), hi: up(1.0 / self.lo.abs()) }
        } else if self.hi <= 0.0 {
            Self { lo: down(-1.0 / self.hi.abs()), hi: min(up(1.0 / self.lo), 0.0) }
        } else {
            Self::ENTIRE
        }
    }
}

impl Neg for Interval {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo }
    }
}

impl Add for Interval {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        Self { lo: down_sum(self.lo + other.lo), hi: up_sum(self.hi + other.hi) }
    }
}

impl Sub for Interval {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        if self == Self::ZERO || other == Self::ZERO {
            return Self::ZERO;
        }
        // Zero times an infinite end is zero: the end is a limit, not a member.
        let [a, b, c, d] =
            [self.lo * other.lo, self.lo * other.hi, self.hi * other.lo, self.hi * other.hi]
                .map(|product| if product.is_nan() { 0.0 } else { product });
        let lo = down(min(min(a, b), min(c, d)));
        let floor = if self.lo >= 0.0 && other.lo >= 0.0 { 0.0 } else { f64::NEG_INFINITY };
        Self { lo: max(lo, floor), hi: up(max(max(a, b), max(c, d))) }
    }
}

impl Div for Interval {
    type Output = Self;
    #[inline]
    #[allow(
        clippy::suspicious_arithmetic_impl,
        reason = "a quotient is a product with the reciprocal"
    )]
    fn div(self, other: Self) -> Self {
        self * other.recip()
    }
}

macro_rules! with_exact_float {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator<f64> for Interval {
            type Output = Self;
            #[inline]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::point(other))
            }
        }
    )*};
}
with_exact_float!(Add add, Sub sub, Mul mul, Div div);

impl From<[f64; 2]> for Interval {
    fn from([lo, hi]: [f64; 2]) -> Self {
        Self::new(lo, hi)
    }
}

impl From<Interval> for [f64; 2] {
    fn from(interval: Interval) -> Self {
        [interval.lo, interval.hi]
    }
}

impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            f.write_str("[empty]")
        } else {
            write!(f, "[{:?}, {:?}]", self.lo, self.hi)
        }
    }
}
