//! What gives a build for any x86-64 the same results, to the bit, as one for AVX and FMA.

use wide::f64x4;

/// `self · factor + term`. Without FMA, `wide`'s own `mul_add` would round twice.
pub(crate) trait Fused {
    fn fused(self, factor: Self, term: Self) -> Self;
}

impl Fused for f64x4 {
    #[inline(always)]
    fn fused(self, factor: Self, term: Self) -> Self {
        if cfg!(any(not(target_arch = "x86_64"), target_feature = "fma")) {
            return self.mul_add(factor, term);
        }
        let [a, b, c] = [self.to_array(), factor.to_array(), term.to_array()];
        let lane = |lane: usize| a[lane].mul_add(b[lane], c[lane]);
        Self::new([lane(0), lane(1), lane(2), lane(3)])
    }
}

/// Runs `work` with the processor's FMA if it has one, in place of a call for each product.
#[inline(always)]
pub(crate) fn with_fma<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(all(target_arch = "x86_64", not(target_feature = "fma")))]
    #[expect(unsafe_code, reason = "there is no safe way to choose instructions at run time")]
    if is_x86_feature_detected!("fma") {
        #[target_feature(enable = "fma")]
        fn run<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has the one feature that `run` enables.
        return unsafe { run(work) };
    }
    work()
}

/// inari's sum and product, without its instructions.
#[cfg(any(
    test,
    not(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))
))]
pub(crate) mod rounded {
    use std::ops::{Add, Mul};

    use crate::Interval;

    /// Each end of a result is the nearest float outside.
    pub struct Rounded(pub Interval);

    impl Add for Rounded {
        type Output = Self;
        fn add(self, other: Self) -> Self {
            outward(self, other, |a, b| [sum_up(-a.lo(), -b.lo()), sum_up(a.hi(), b.hi())])
        }
    }

    impl Mul for Rounded {
        type Output = Self;
        fn mul(self, other: Self) -> Self {
            let largest = |a: Interval, b: Interval| {
                let of = |end| product_up(end, b.lo()).max(product_up(end, b.hi()));
                of(a.lo()).max(of(a.hi()))
            };
            outward(self, other, |a, b| [largest(-a, b), largest(a, b)])
        }
    }

    /// `ends` gives the negated lower end, and the upper. As in inari, a zero is -0 below and +0 above.
    fn outward(a: Rounded, b: Rounded, ends: impl Fn(Interval, Interval) -> [f64; 2]) -> Rounded {
        if a.0.is_empty() || b.0.is_empty() {
            return Rounded(Interval::EMPTY);
        }
        let [below, above] = ends(a.0, b.0);
        Rounded(Interval::new(-(below + 0.0), above + 0.0))
    }

    fn sum_up(a: f64, b: f64) -> f64 {
        let (large, small) = if a.abs() < b.abs() { (b, a) } else { (a, b) };
        let sum = a + b;
        // This difference is exact.
        if sum - large < small { sum.next_up() } else { sum }
    }

    fn product_up(a: f64, b: f64) -> f64 {
        // Zero times an infinite end is zero: the end is a limit, not a member.
        if a == 0.0 || b == 0.0 {
            return 0.0;
        }
        // The excess has the right sign even when it underflows to zero.
        let (product, excess) = (a * b, (-a).mul_add(b, a * b));
        if excess.is_sign_negative() && !excess.is_nan() { product.next_up() } else { product }
    }

    #[cfg(test)]
    mod tests {
        use rand::{Rng, SeedableRng};

        use super::*;
        use crate::Tight;

        /// `Tight` goes through inari in any build that reads .cargo/config.toml.
        #[test]
        fn sums_and_products_are_inaris_to_the_bit() {
            let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
            let special = [0.0, 5e-324, f64::MIN_POSITIVE, 0.1, 0.5, 1.0, f64::MAX, f64::INFINITY];
            let mut end = || match random.random_range(0..4) {
                0 => special[random.random_range(0..special.len())],
                1 => -special[random.random_range(0..special.len())],
                2 => random.random_range(-4.0..4.0),
                _ => f64::from_bits(random.random()),
            };
            let bits = |x: Interval| (!x.is_empty()).then(|| [x.lo(), x.hi()].map(f64::to_bits));
            for _ in 0..1_000_000 {
                let (a, b) = (Interval::new(end(), end()), Interval::new(end(), end()));
                let (sum, product) = (Rounded(a) + Rounded(b), Rounded(a) * Rounded(b));
                assert_eq!(bits(sum.0), bits((Tight(a) + Tight(b)).0), "{a:?} + {b:?}");
                assert_eq!(bits(product.0), bits((Tight(a) * Tight(b)).0), "{a:?} * {b:?}");
            }
        }
    }
}
