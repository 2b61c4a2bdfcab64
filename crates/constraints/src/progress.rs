//! Comparing and joining boxes from one round of propagation to the next.

use std::borrow::Borrow;

use enclosure::IntervalBox;

/// Replaces `domain` with a subset of it, and returns whether they differ.
pub(crate) fn narrow(domain: &mut IntervalBox, subset: IntervalBox) -> bool {
    let differs = *domain != subset;
    *domain = subset;
    differs
}

/// Whether a box lost enough to be worth another round: a twentieth of a side, well above rounding.
pub(crate) fn shrank_much(before: &IntervalBox, after: &IntervalBox) -> bool {
    before.iter().zip(after.iter()).any(|(old, new)| {
        if old.is_bounded() {
            let loss = old.width() - new.width();
            loss > 0.05 * old.width() && loss > rounding_noise(before)
        } else {
            old.lo().is_finite() != new.lo().is_finite()
                || old.hi().is_finite() != new.hi().is_finite()
        }
    })
}

/// Whether any of the boxes [`shrank_much`].
pub(crate) fn any_shrank_much(before: &[IntervalBox], after: &[IntervalBox]) -> bool {
    before.iter().zip(after).any(|(before, after)| shrank_much(before, after))
}

/// A length that rounding alone can add to a box at these coordinates, or near the unit ball.
pub(crate) fn rounding_noise(domain: &IntervalBox) -> f64 {
    let sizes = domain.iter().map(|axis| axis.mag()).filter(|size| size.is_finite());
    64.0 * f64::EPSILON * sizes.fold(1.0, f64::max)
}

/// Grows one box per variable to hold `boxes`.
pub(crate) fn widen(hulls: &mut [IntervalBox], boxes: &[IntervalBox]) {
    hulls.iter_mut().zip(boxes).for_each(|(hull, next)| *hull = hull.hull(next));
}

/// Whether each box lies inside its counterpart.
pub(crate) fn all_inside(boxes: &[IntervalBox], others: &[IntervalBox]) -> bool {
    boxes.iter().zip(others).rev().all(|(inner, outer)| inner.is_subset(outer))
}

/// Narrows each domain to its hull over some alternatives, and returns whether any changed.
pub(crate) fn narrow_to_hull(
    domains: &mut [IntervalBox],
    alternatives: &[Vec<IntervalBox>],
) -> bool {
    let mut narrowed = false;
    for (variable, domain) in domains.iter_mut().enumerate() {
        if let Some(hull) = hull_of(alternatives.iter().map(|boxes| &boxes[variable])) {
            narrowed |= narrow(domain, hull);
        }
    }
    narrowed
}

/// The smallest box that holds some non-empty boxes, if there are any.
pub(crate) fn hull_of(
    boxes: impl IntoIterator<Item = impl Borrow<IntervalBox>>,
) -> Option<IntervalBox> {
    let mut boxes = boxes.into_iter();
    let mut hull = boxes.next()?.borrow().clone();
    for next in boxes {
        hull.iter_mut()
            .zip(next.borrow().iter())
            .for_each(|(side, &other)| *side = side.hull(other));
    }
    Some(hull)
}

/// The boxes of some variables.
pub(crate) fn gather(variables: &[usize], domains: &[IntervalBox]) -> Vec<IntervalBox> {
    variables.iter().map(|&variable| domains[variable].clone()).collect()
}

/// Puts back what [`gather`] took.
pub(crate) fn scatter(variables: &[usize], boxes: Vec<IntervalBox>, domains: &mut [IntervalBox]) {
    variables.iter().zip(boxes).for_each(|(&variable, narrowed)| domains[variable] = narrowed);
}
