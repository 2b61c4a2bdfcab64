//! Correctly rounded interval arithmetic, for the frames and sums of odometry.
//!
//! inari rounds each result to the nearest float outside, so what is exact stays exact, and
//! dead reckoning at UTM coordinates gains the least possible width per step. It needs AVX and FMA
//! on x86-64; a build without them gets the same results from plain floats, more slowly.

use std::ops::{Add, AddAssign, Mul, MulAssign, Neg};

use num_traits::{One, Zero};

use crate::Interval;

/// An interval whose sums and products go through inari. It can be a matrix's scalar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tight(pub Interval);

#[cfg(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))]
fn apply(
    a: Tight,
    b: Tight,
    operation: impl Fn(inari::Interval, inari::Interval) -> inari::Interval,
) -> Tight {
    let convert = |x: Tight| {
        inari::Interval::try_from((x.0.lo(), x.0.hi())).unwrap_or(inari::Interval::EMPTY)
    };
    let result = operation(convert(a), convert(b));
    Tight(Interval::new(result.inf(), result.sup()))
}

#[cfg(not(any(
    target_arch = "aarch64",
    all(target_feature = "avx", target_feature = "fma")
)))]
use crate::portable::rounded::Rounded;

#[cfg(not(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma"))))]
fn apply(a: Tight, b: Tight, operation: impl Fn(Rounded, Rounded) -> Rounded) -> Tight {
    Tight(crate::portable::with_fma(|| operation(Rounded(a.0), Rounded(b.0))).0)
}

impl Add for Tight {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        apply(self, other, Add::add)
    }
}

impl Mul for Tight {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        apply(self, other, Mul::mul)
    }
}

impl Neg for Tight {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl AddAssign for Tight {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl MulAssign for Tight {
    fn mul_assign(&mut self, other: Self) {
        *self = *self * other;
    }
}

impl Zero for Tight {
    fn zero() -> Self {
        Self(Interval::ZERO)
    }

    fn is_zero(&self) -> bool {
        self.0 == Interval::ZERO
    }
}

impl One for Tight {
    fn one() -> Self {
        Self(Interval::ONE)
    }
}
