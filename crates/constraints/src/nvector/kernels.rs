//! Kernels: an independent set of the boxes' intersection graph, which is never built.
//!
//! Narrow boxes are taken first, since they block the fewest others. The set then grows by swaps:
//! when two disjoint boxes meet the same kernel and no other, they replace it. Each box costs one
//! query to an index that holds the kernels alone.

use enclosure::IntervalBox;

use super::classes::Classes;
use super::index::Index;
use super::{STEPS_PER_CLASS, per_axis};
use crate::progress::hull_of;
use crate::{Budget, Cause};

/// Roots with pairwise disjoint boxes, at least as many as `known`, which were so earlier.
pub(super) fn find(
    classes: &mut Classes,
    known: &[usize],
    improve: bool,
    budget: &mut Budget,
) -> Vec<usize> {
    let known: Vec<usize> = known.iter().map(|&kernel| classes.root(kernel)).collect();
    let (roots, boxes) = (classes.roots_by_width(), classes.boxes());
    let mut best = complete(Vec::new(), &roots, boxes);
    if best.len() == roots.len() {
        return best;
    }
    let on_axis = |axis: usize| per_axis::disjoint_shadows(&roots, |root| boxes[root][axis]);
    for rival in (0..classes.dimension()).map(on_axis).chain([known]) {
        if rival.len() > best.len() {
            best = complete(rival, &roots, boxes);
        }
    }
    while improve && let Some(larger) = swap(&best, &roots, boxes) {
        best = complete(larger, &roots, boxes);
        if !budget.spend(STEPS_PER_CLASS * roots.len()) {
            break;
        }
    }
    best
}

/// Adds each of `candidates` that meets no kernel.
fn complete(mut kernels: Vec<usize>, candidates: &[usize], boxes: &[IntervalBox]) -> Vec<usize> {
    let mut index = Index::of(&kernels, boxes);
    for &candidate in candidates {
        if index.meeting(candidate, boxes).next().is_none() {
            index.insert(candidate, &boxes[candidate]);
            kernels.push(candidate);
        }
    }
    kernels
}

/// A larger set, made by trading some kernels for two boxes each.
fn swap(kernels: &[usize], roots: &[usize], boxes: &[IntervalBox]) -> Option<Vec<usize>> {
    let index = Index::of(kernels, boxes);
    let mut dependants: Vec<(usize, usize)> =
        roots.iter().filter_map(|&root| Some((sole_kernel(&index, root, boxes)?, root))).collect();
    dependants.sort_unstable();
    // Newcomers meet no other old kernel, so they need only be kept clear of each other.
    let (mut larger, mut newcomers) = (Vec::new(), Index::default());
    for group in dependants.chunk_by(|a, b| a.0 == b.0) {
        let is_clear = |&member: &usize| newcomers.meeting(member, boxes).next().is_none();
        let clear: Vec<usize> = group.iter().map(|&(_, member)| member).filter(is_clear).collect();
        match disjoint_pair(&clear, boxes) {
            Some(pair) => {
                pair.iter().for_each(|&member| newcomers.insert(member, &boxes[member]));
                larger.extend(pair);
            }
            None => larger.push(group[0].0),
        }
    }
    (larger.len() > kernels.len()).then_some(larger)
}

/// The kernel that a box meets, if it meets exactly one.
fn sole_kernel(index: &Index, root: usize, boxes: &[IntervalBox]) -> Option<usize> {
    let mut met = index.meeting(root, boxes);
    met.next().filter(|_| met.next().is_none())
}

/// Two disjoint boxes: on some axis, the first to end ends before the last to start.
fn disjoint_pair(members: &[usize], boxes: &[IntervalBox]) -> Option<[usize; 2]> {
    (0..boxes[*members.first()?].len()).find_map(|axis| {
        let shadow = |member: &usize| boxes[*member][axis];
        let first = members.iter().min_by(|a, b| shadow(a).hi().total_cmp(&shadow(b).hi()))?;
        let last = members.iter().max_by(|a, b| shadow(a).lo().total_cmp(&shadow(b).lo()))?;
        (shadow(first).hi() < shadow(last).lo()).then_some([*first, *last])
    })
}

/// If the kernels are all the points there are, confines every other variable to them.
pub(super) fn enforce(
    classes: &mut Classes,
    kernels: &[usize],
    at_most: usize,
) -> Result<(), Cause> {
    let too_many = Cause::TooManyDistinct { at_most };
    if kernels.len() != at_most {
        return if kernels.len() < at_most { Ok(()) } else { Err(too_many) };
    }
    let index = Index::of(kernels, classes.boxes());
    // Matching comes first, because it shrinks the kernels that the others are confined to.
    let mut ambiguous = Vec::new();
    for root in classes.roots_by_width() {
        match sole_kernel(&index, root, classes.boxes()) {
            Some(kernel) if kernel == root || classes.merge(kernel, root) => {}
            _ => ambiguous.push(root),
        }
    }
    let everything = hull_of(kernels.iter().map(|&kernel| &classes.boxes()[kernel]));
    for root in ambiguous {
        let (boxes, domain) = (classes.boxes(), &classes.boxes()[root]);
        let parts = || index.meeting(root, boxes).map(|kernel| boxes[kernel].intersect(domain));
        let covered = everything.clone().filter(|all| all.is_subset(domain));
        classes.narrow(root, covered.or_else(|| hull_of(parts())).ok_or(too_many)?);
    }
    Ok(())
}
