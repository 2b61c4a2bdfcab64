//! Rigorous exponentials, logarithms, powers and roots, by the method of the trigonometry.

use std::f64::consts::{LN_2, LOG2_E, SQRT_2};

use crate::Interval;
use crate::trigonometry::horner;

/// Holds `e^x`.
fn exp(x: f64) -> Interval {
    if x.abs() > 700.0 {
        return if x > 0.0 {
            Interval::new(1e304, f64::INFINITY)
        } else {
            Interval::new(0.0, 1e-304)
        };
    }
    let twos = (x * LOG2_E).round_ties_even();
    let r = x - twos * LN_2;
    // With |r| < 0.35 the terms past the sixteenth are negligible; the reduction errs with |x|.
    let series = (1..16).rev().fold(1.0, |sum, k| 1.0 + sum * r / f64::from(k));
    let value = series * f64::from_bits(((twos as i64 + 1023) as u64) << 52);
    let error = (8.0 + 2.0 * x.abs()) * f64::EPSILON;
    Interval::new(value * (1.0 - error), value * (1.0 + error))
}

/// Holds `ln x`, for a positive finite `x`.
fn ln(x: f64) -> Interval {
    let (normal, shift) =
        if x.is_normal() { (x, 0) } else { (x * f64::from_bits((1023 + 64) << 52), 64) };
    let mut twos = (normal.to_bits() >> 52) as i32 - 1023 - shift;
    let mut mantissa = f64::from_bits(normal.to_bits() & ((1 << 52) - 1) | (1023 << 52));
    if mantissa > SQRT_2 {
        mantissa /= 2.0;
        twos += 1;
    }
    // ln m = 2 atanh t, and |t| < 0.172 makes twelve terms enough.
    let t = (mantissa - 1.0) / (mantissa + 1.0);
    let value = f64::from(twos) * LN_2
        + 2.0 * t * horner(t * t, (0..12).map(|k| 1.0 / f64::from(2 * k + 1)));
    Interval::point(value).inflate((4.0 + 2.0 * value.abs()) * f64::EPSILON)
}

impl Interval {
    /// The exponentials.
    pub fn exp(self) -> Self {
        if self.is_empty() { self } else { exp(self.lo()).hull(exp(self.hi())) }
    }

    /// The natural logarithms of the positive members.
    pub fn ln(self) -> Self {
        if self.hi() <= 0.0 {
            return Self::EMPTY;
        }
        let lo = if self.lo() > 0.0 { ln(self.lo()).lo() } else { f64::NEG_INFINITY };
        Self::new(lo, if self.hi().is_finite() { ln(self.hi()).hi() } else { f64::INFINITY })
    }

    /// The non-negative members raised to a positive `exponent`.
    #[inline]
    pub fn powf(self, exponent: f64) -> Self {
        let base = self.intersect(Self::NON_NEGATIVE);
        if f64::from(exponent as u8) == exponent {
            base.powi(exponent as u32)
        } else if base == Self::ZERO {
            base
        } else {
            (base.ln() * Self::point(exponent).widen_ulp()).exp()
        }
    }

    /// The non-negative numbers whose power `exponent`, which is positive, is a member.
    pub fn root(self, exponent: f64) -> Self {
        let power = self.intersect(Self::NON_NEGATIVE);
        if power.is_empty() || power == Self::ZERO {
            return power;
        }
        (power.ln() / Self::point(exponent).widen_ulp()).exp()
    }
}
