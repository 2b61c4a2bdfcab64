//! What is declared of a measurement's error.

use enclosure::Interval;
use serde::{Deserialize, Serialize};

use super::rejection::is_size;

/// `|true - measured| <= abs + rel * |measured|`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ErrorBound {
    /// In the quantity's unit.
    pub abs: f64,
    /// A share of the measured value.
    pub rel: f64,
}

impl ErrorBound {
    /// A bound with no relative part.
    pub const fn absolute(abs: f64) -> Self {
        Self { abs, rel: 0.0 }
    }

    /// The values the truth can have, allowing for all three numbers having been read from text,
    /// and for the measured one having been converted from another unit.
    pub fn enclose(self, measured: f64) -> Interval {
        if self.abs == f64::INFINITY {
            return Interval::ENTIRE;
        }
        // In plain floating point: the margins cover the three numbers' last places, and every rounding.
        let size = measured.abs();
        let underflow = if size == 0.0 { 0.0 } else { 1e-280 };
        let radius = (self.abs + (self.rel + UNIT_ROUNDING + 4.0 * f64::EPSILON) * size)
            * (1.0 + 8.0 * f64::EPSILON)
            + underflow;
        Interval::new(measured - radius, measured + radius)
    }

    pub(crate) fn is_valid(self) -> bool {
        is_size(self.abs) && is_size(self.rel)
    }

    /// [`Self::enclose`] for an angle, a depth or a range. These may have come from other axes, a
    /// quaternion, a pressure or a point, whose rounding is no share of the result.
    pub(crate) fn enclose_derived(self, measured: f64) -> Interval {
        self.enclose(measured).inflate(AXES_ROUNDING)
    }
}

/// The share of a value that a change of unit may round away: a few products, with room to spare.
const UNIT_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// In radians or metres. The worst is a quaternion near the vertical, at about a tenth of this.
const AXES_ROUNDING: f64 = 1e-9;

/// Of any `among` consecutive detections, `at_most` may be false.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct OutlierBudget {
    /// The false ones.
    pub at_most: usize,
    /// The length of the run.
    pub among: usize,
}

/// Between any two times, an integrated error is at most `burst + per_second * time + per_metre *
/// length`, in metres or radians.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Drift {
    /// However short the time.
    pub burst: f64,
    /// For each second with lock.
    pub per_second: f64,
    /// For each metre of the dead-reckoned track.
    pub per_metre: f64,
}

impl Drift {
    pub(crate) fn is_valid(self) -> bool {
        [self.burst, self.per_second, self.per_metre].into_iter().all(is_size)
    }
}

/// Errors of odometry that stay the same throughout. By default there are none.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Constants {
    /// The true velocity is this times the measured one.
    pub scale: Interval,
    /// The true yaw is the compass's reading plus this, in radians.
    pub yaw_bias: Interval,
    /// East and north, in m/s: the water carries the robot by this while it has lock.
    pub current: [Interval; 2],
}

impl Default for Constants {
    fn default() -> Self {
        Self { scale: Interval::ONE, yaw_bias: Interval::ZERO, current: [Interval::ZERO; 2] }
    }
}

impl Constants {
    /// Each with its key in a mission file.
    pub fn named(&self) -> [(&'static str, Interval); 4] {
        let Self { scale, yaw_bias, current: [x, y] } = *self;
        [("scale", scale), ("yaw_bias", yaw_bias), ("current.x", x), ("current.y", y)]
    }

    /// Those that are `declared` as anything but their defaults; of the current, both or neither.
    pub(crate) fn among(&self, declared: &Self) -> Vec<(&'static str, Interval)> {
        let flows = declared.current != Self::default().current;
        let is_declared =
            [declared.scale != Interval::ONE, declared.yaw_bias != Interval::ZERO, flows, flows];
        self.named()
            .into_iter()
            .zip(is_declared)
            .filter_map(|(one, is)| is.then_some(one))
            .collect()
    }

    /// The highest speed of the current.
    pub(crate) fn fastest_current(&self) -> f64 {
        (self.current[0].sqr() + self.current[1].sqr()).sqrt().hi()
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn an_enclosure_holds_the_exact_ends_of_its_decimals_and_little_more() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for round in 0..20_000 {
            // In thousandths, so that the ends are whole millionths.
            let size = [9, 9_999, 9_999_999_999_i64][round % 3];
            let measured = random.random_range(-size..=size);
            let [abs, rel] =
                [size, 2_000].map(|most| random.random_range(0..most) * random.random_range(0..2));
            let radius = 1000 * abs + rel * measured.abs();
            let read =
                |number: i64, power: i32| format!("{number}e{power}").parse::<f64>().unwrap();
            let found =
                ErrorBound { abs: read(abs, -3), rel: read(rel, -3) }.enclose(read(measured, -3));
            let [low, high] = [-radius, radius].map(|side| read(1000 * measured + side, -6));
            let is_zero = radius == 0 && measured == 0 && found == Interval::ZERO;
            assert!(is_zero || (found.lo() < low && high < found.hi()), "{found:?} {low} {high}");
            assert!(found.width() <= high - low + 1e-13 * found.mag());
        }
        assert!(ErrorBound::absolute(1.0).enclose(f64::NAN).is_empty());
    }
}
