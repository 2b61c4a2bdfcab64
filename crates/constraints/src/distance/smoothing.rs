//! Bound smoothing: what the triangle inequality says of every pair of points.

use enclosure::Interval;
use enclosure::round::{down_sum, max, min, up_sum};

use super::Distance;
use crate::Cause;

/// Bounds on the distance of each pair that a chain of `distances` joins, with `first < second`.
///
/// Upper bounds are shortest paths. A lower bound is a given one less the paths to its two ends.
/// The time is cubic in the number of points that the distances name.
///
/// # Errors
/// If the distances break the triangle inequality.
///
/// ```
/// use constraints::distance::{Distance, smooth};
/// use enclosure::Interval;
///
/// let given = [Distance::new(0, 1, Interval::point(5.0)), Distance::new(1, 2, Interval::point(1.0))];
/// let across = smooth(&given).unwrap()[1];
/// assert_eq!((across.first, across.second), (0, 2));
/// assert!(across.length.is_subset(Interval::new(4.0, 6.0).inflate(1e-12)));
/// ```
pub fn smooth(distances: &[Distance]) -> Result<Vec<Distance>, Cause> {
    let points = points_of(distances);
    let count = points.len();
    let at = |point: usize| points.partition_point(|&other| other < point);
    let (mut lower, mut upper) = (vec![0.0; count * count], vec![f64::INFINITY; count * count]);
    (0..count).for_each(|i| upper[i * count + i] = 0.0);
    for distance in distances {
        let (i, j) = (at(distance.first), at(distance.second));
        for pair in [i * count + j, j * count + i] {
            lower[pair] = max(lower[pair], distance.length.lo());
            upper[pair] = min(upper[pair], distance.length.hi());
        }
    }
    let triples = || (0..count).flat_map(|k| (0..count).map(move |i| (k * count, i * count, k)));
    for (via, from, k) in triples() {
        for j in 0..count {
            upper[from + j] = min(up_sum(upper[from + k] + upper[via + j]), upper[from + j]);
        }
    }
    // The first pass moves one end of each lower bound, and the second the other.
    for (via, from, k) in triples().chain(triples()) {
        for j in 0..count {
            let bound = max(lower[from + k] - upper[via + j], lower[via + j] - upper[from + k]);
            lower[from + j] = max(down_sum(bound), lower[from + j]);
        }
    }
    let mut smoothed = Vec::new();
    for (i, j) in (0..count).flat_map(|i| (i..count).map(move |j| (i, j))) {
        let length = Interval::new(lower[i * count + j], upper[i * count + j]);
        if length.is_empty() && (i != j || count == 1) {
            return Err(Cause::Distance { first: points[i], second: points[j] });
        }
        if i != j && length != Interval::NON_NEGATIVE {
            smoothed.push(Distance::new(points[i], points[j], length));
        }
    }
    Ok(smoothed)
}

/// The variables that the distances name, in order.
pub(super) fn points_of(distances: &[Distance]) -> Vec<usize> {
    let mut points: Vec<usize> = distances.iter().flat_map(|d| [d.first, d.second]).collect();
    points.sort_unstable();
    points.dedup();
    points
}
