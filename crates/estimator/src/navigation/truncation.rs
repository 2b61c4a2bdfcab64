//! What is left of a normal law once it is known to lie in an interval.

use enclosure::Interval;

/// The law is summed over this many standard deviations to each side, at so many points.
const REACH: f64 = 5.0;
const POINTS: usize = 24;

/// The mean and the variance within `range`. `None` if the law all but rules that range out.
pub(super) fn truncated(mean: f64, variance: f64, range: Interval) -> Option<(f64, f64)> {
    let deviation = variance.sqrt();
    let likely = Interval::point(mean).inflate(REACH * deviation);
    if likely.is_subset(range) {
        return Some((mean, variance));
    }
    let left = Some(likely.intersect(range)).filter(|left| !left.is_empty())?;
    if left.width() == 0.0 || variance == 0.0 {
        return Some((range.clamp(mean), 0.0));
    }
    let (middle, step) = (left.mid(), left.width() / POINTS as f64);
    let [mut mass, mut first, mut second] = [0.0; 3];
    for point in 0..POINTS {
        let offset = (point as f64 + 0.5 - POINTS as f64 / 2.0) * step;
        let weight = (-0.5 * ((middle + offset - mean) / deviation).powi(2)).exp();
        (mass, first) = (mass + weight, first + weight * offset);
        second += weight * offset * offset;
    }
    let shift = first / mass;
    let moments = (range.clamp(middle + shift), (second / mass - shift * shift).min(variance));
    Some(moments).filter(|(mean, variance)| mean.is_finite() && *variance >= 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_a_normal_law_has_its_known_moments() {
        let (mean, variance) = truncated(0.0, 4.0, Interval::NON_NEGATIVE).unwrap();
        let share = 2.0 / std::f64::consts::PI;
        assert!((mean - 2.0 * share.sqrt()).abs() < 0.01, "{mean}");
        assert!((variance - 4.0 * (1.0 - share)).abs() < 0.01, "{variance}");
        assert_eq!(truncated(0.0, 1.0, Interval::new(9.0, 10.0)), None);
    }
}
