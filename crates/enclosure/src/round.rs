//! Outward rounding without touching the processor's rounding mode.
//!
//! A sum, product, quotient or square root rounded to nearest is within half a unit in the last
//! place of the exact value. Stepping at least one whole unit outward therefore bounds it, and
//! costs two more operations instead of a pipeline flush.

/// Covers results that underflow, yet is large enough to keep later work out of slow subnormals.
const UNDERFLOW: f64 = 1e-280;

/// A float at or above every real that rounds to `x`.
#[inline]
pub fn up(x: f64) -> f64 {
    up_sum(x) + UNDERFLOW
}

/// A float at or below every real that rounds to `x`.
#[inline]
pub fn down(x: f64) -> f64 {
    -up(-x)
}

/// [`up`] for a sum or difference, which cannot underflow: zero stays zero.
#[inline]
pub fn up_sum(x: f64) -> f64 {
    let x = max(x, f64::MIN);
    x + x.abs() * f64::EPSILON
}

/// [`down`] for a sum or difference.
#[inline]
pub fn down_sum(x: f64) -> f64 {
    -up_sum(-x)
}

/// The larger of two numbers, or `b` if either is NaN: one instruction, unlike [`f64::max`].
#[inline]
pub fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The smaller of two numbers, or `b` if either is NaN.
#[inline]
pub fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
