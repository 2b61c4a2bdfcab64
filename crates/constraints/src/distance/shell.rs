//! One distance between two boxes: `|x - a| in d`.

use enclosure::{Interval, IntervalBox};
use smallvec::SmallVec;

/// Shrinks `domain` to its points at one of `distances` from some point of `anchor`.
///
/// Returns whether there are any; if not, the domain is left empty. Each coordinate occurs once in
/// the sum of squares, so the result is the hull of those points, up to rounding.
pub(crate) fn contract(
    domain: &mut IntervalBox,
    anchor: &IntervalBox,
    distances: Interval,
) -> bool {
    let mut squares = SmallVec::<[Interval; 3]>::from_slice(domain);
    squares.iter_mut().zip(anchor.iter()).for_each(|(x, &a)| *x = (*x - a).sqr());
    let allowed = distances.intersect(Interval::NON_NEGATIVE).sqr();
    for (axis, (x, &a)) in domain.iter_mut().zip(anchor.iter()).enumerate() {
        let others = squares.iter().enumerate().filter(|&(other, _)| other != axis);
        let offset = others.fold(allowed, |rest, (_, &square)| rest - square).sqrt();
        *x = x.intersect(a - offset).hull(x.intersect(a + offset));
        if x.is_empty() {
            return false;
        }
    }
    true
}
