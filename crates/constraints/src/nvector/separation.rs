//! The least separation: around each point lies a moat where no other point can be.
//!
//! A box narrower than the separation is an *anchor*. What is nearer than the separation to all of
//! the anchor is either the anchor's own point or nothing. A box wholly that near is matched, and
//! one that reaches farther loses the end that lies in the moat.

use enclosure::{Interval, IntervalBox};

use super::classes::Classes;
use super::index::Index;
use crate::Cause;

/// Anchors tried per box. Without a limit, a heap of boxes just too wide to match would be quadratic.
const MOST_ANCHORS_TRIED: usize = 32;
/// A trim is worth another round only if it takes this share of the separation.
const LEAST_TRIM: f64 = 1e-3;

/// One pass over the classes.
pub(super) fn enforce(classes: &mut Classes, separation: f64) -> Result<(), Cause> {
    let mut anchors = Index::default();
    for root in classes.roots_by_width() {
        let domain = &classes.boxes()[root];
        // A moat takes the end off a box only if it spans all the other axes.
        if domain.iter().filter(|axis| axis.width() > 2.0 * separation).count() > 1 {
            continue;
        }
        let mut is_anchor = domain.width() < separation;
        for anchor in anchors.near(&domain.inflate(separation)).take(MOST_ANCHORS_TRIED) {
            compare(classes, anchor, root, separation)?;
            // A box around an anchor has a smaller moat, and so nothing to add.
            is_anchor &=
                classes.is_root(root) && !classes.boxes()[anchor].is_subset(&classes.boxes()[root]);
            if !classes.is_root(root) {
                break;
            }
        }
        if is_anchor {
            anchors.insert(root, &classes.boxes()[root]);
        }
    }
    Ok(())
}

/// Matches two classes, or trims each by the moat of the other.
fn compare(
    classes: &mut Classes,
    anchor: usize,
    root: usize,
    separation: f64,
) -> Result<(), Cause> {
    let too_close = Cause::TooClose { first: anchor.min(root), second: anchor.max(root) };
    if classes.boxes()[anchor].distance(&classes.boxes()[root]).hi() < separation {
        return if classes.merge(anchor, root) { Ok(()) } else { Err(too_close) };
    }
    for (trimmed, other) in [(root, anchor), (anchor, root)] {
        let (domain, other) = (&classes.boxes()[trimmed], &classes.boxes()[other]);
        if !face_is_near(domain, other, separation) {
            continue;
        }
        let kept = beyond_moat(domain, other, separation).hull(&domain.intersect(other));
        if kept.is_empty() {
            return Err(too_close);
        }
        if !domain.is_subset(&kept.inflate(LEAST_TRIM * separation)) {
            classes.narrow(trimmed, kept);
        }
    }
    Ok(())
}

/// Whether a whole face of `domain` seems to be in the moat. A wrong no only costs a trim.
fn face_is_near(domain: &IntervalBox, anchor: &IntervalBox, separation: f64) -> bool {
    let (mut farthest, mut most_saved) = (0.0, 0.0_f64);
    for (side, own) in domain.iter().zip(anchor.iter()) {
        let [low, high] =
            [side.lo(), side.hi()].map(|end| (end - own.lo()).max(own.hi() - end).powi(2));
        // Whatever lies beyond the separation is equally far, which keeps the sums finite.
        let [low, high] = [low, high].map(|square| square.min(2.0 * separation * separation));
        farthest += low.max(high);
        most_saved = most_saved.max((low - high).abs());
    }
    farthest - most_saved < separation * separation
}

/// A box that holds the points of `domain` at least `separation` from some point of `anchor`.
fn beyond_moat(domain: &IntervalBox, anchor: &IntervalBox, separation: f64) -> IntervalBox {
    let mut result = domain.clone();
    crate::distance::shell::contract(&mut result, anchor, Interval::new(separation, f64::INFINITY));
    result
}

/// Whether all the classes are far enough apart wherever their points are.
pub(super) fn always_holds(classes: &Classes, separation: f64) -> bool {
    let (roots, boxes) = (classes.roots(), classes.boxes());
    let index = Index::of(&roots, boxes);
    roots.iter().all(|&root| {
        let is_apart =
            |other| other == root || boxes[root].distance(&boxes[other]).lo() >= separation;
        index.near(&boxes[root].inflate(separation)).all(is_apart)
    })
}
