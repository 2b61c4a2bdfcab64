//! The paper's contractor: atmost-nvalue on each axis, with whole boxes intersected.
//!
//! On a line, taking the interval that ends first, then the first to end of those beyond it, and so
//! on, gives the most disjoint intervals there are. If they are as many as the points allowed, the
//! i-th point is at or below the i-th of those upper ends. The same sweep from the right bounds it
//! from below. Those bounds are exact in one dimension.

use enclosure::Interval;

use super::classes::Classes;
use crate::Cause;

/// One pass over the axes.
pub(super) fn enforce(classes: &mut Classes, at_most: usize) -> Result<(), Cause> {
    for axis in 0..classes.dimension() {
        let roots = classes.roots();
        let shadow = |root: usize| classes.boxes()[root][axis];
        let rightward = disjoint_shadows(&roots, shadow);
        if rightward.len() > at_most {
            return Err(Cause::TooManyDistinct { at_most });
        }
        if rightward.len() == at_most {
            let leftward = disjoint_shadows(&roots, |root| -shadow(root));
            let slot = |(&a, &b): (&usize, &usize)| shadow(a).intersect(shadow(b));
            let slots: Vec<Interval> =
                rightward.iter().zip(leftward.iter().rev()).map(slot).collect();
            if !confine(classes, &roots, axis, &slots) {
                return Err(Cause::TooManyDistinct { at_most });
            }
        }
    }
    Ok(())
}

/// As many variables with disjoint shadows as there are, from left to right.
pub(super) fn disjoint_shadows(roots: &[usize], shadow: impl Fn(usize) -> Interval) -> Vec<usize> {
    let mut sorted: Vec<(Interval, usize)> =
        roots.iter().map(|&root| (shadow(root), root)).collect();
    sorted.sort_unstable_by(|a, b| a.0.hi().total_cmp(&b.0.hi()).then(a.1.cmp(&b.1)));
    let mut last_end = None;
    sorted.retain(|(interval, _)| {
        let beyond = last_end.is_none_or(|end| interval.lo() > end);
        last_end = if beyond { Some(interval.hi()) } else { last_end };
        beyond
    });
    sorted.into_iter().map(|(_, root)| root).collect()
}

/// Puts each variable in the sorted slots, which hold one point each; false if that is impossible.
fn confine(classes: &mut Classes, roots: &[usize], axis: usize, slots: &[Interval]) -> bool {
    let mut owners = vec![None; slots.len()];
    for &root in roots {
        let mut domain = classes.boxes()[root].clone();
        let first = slots.partition_point(|slot| slot.hi() < domain[axis].lo());
        let end = slots.partition_point(|slot| slot.lo() <= domain[axis].hi());
        if first >= end {
            return false;
        }
        domain[axis] = domain[axis].intersect(slots[first].hull(slots[end - 1]));
        classes.narrow(root, domain);
        if end == first + 1 {
            let owner = *owners[first].get_or_insert(root);
            if owner != root && !classes.merge(owner, root) {
                return false;
            }
        }
    }
    true
}
