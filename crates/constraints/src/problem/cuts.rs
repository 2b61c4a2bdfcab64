//! Where to cut a candidate next, so that separate solutions end up in separate boxes.
//!
//! A box is left whole once nothing in it can come apart. That keeps a continuum from being cut
//! down to the precision.

use enclosure::IntervalBox;

use super::Constraint;
use crate::Budget;
use crate::among::Among;
use crate::isolate::{Cut, middle};
use crate::nvector::{Method, NVector};
use crate::progress::gather;

/// The next cut, or `None` if the candidate is one solution or one continuum.
pub(super) fn next(
    constraints: &[Constraint],
    domains: &[IntervalBox],
    precision: f64,
    budget: &mut Budget,
) -> Option<Cut> {
    budget.spend(4 * constraints.len());
    let (mut regions, mut undecided) = (Vec::new(), Vec::new());
    for constraint in constraints {
        match constraint {
            Constraint::Among(among) if among.is_settled(0, domains) != Ok(true) => {
                regions.push(among)
            }
            Constraint::Distinct { scope, limits } if !is_in_one_piece(scope, limits, domains) => {
                undecided.extend(scope);
            }
            Constraint::Distance(d)
                if !domains[d.first].distance(&domains[d.second]).is_subset(d.length) =>
            {
                undecided.extend([d.first, d.second]);
            }
            Constraint::Custom { scope, .. } => undecided.extend(scope),
            _ => {}
        }
    }
    at_a_face(&regions, domains, precision)
        .or_else(|| Cut::halving(undecided.into_iter(), domains, precision))
}

/// Cuts a box along a face of a region, or between two regions that it touches from either side.
fn at_a_face(constraints: &[&Among], domains: &[IntervalBox], precision: f64) -> Option<Cut> {
    let mut touches = Vec::new();
    for among in constraints {
        let meeting =
            among.variables(domains.len()).filter(|&v| domains[v].intersects(&among.region));
        for (variable, axis) in
            meeting.flat_map(|v| (0..among.region.len()).map(move |axis| (v, axis)))
        {
            let (side, region) = (domains[variable][axis], among.region[axis]);
            let inside =
                [region.lo(), region.hi()].into_iter().find(|&at| side.lo() < at && at < side.hi());
            if side.width() <= precision {
                continue;
            } else if let Some(at) = inside {
                return Some(Cut { variable, axis, at });
            } else if !side.is_subset(region) {
                touches.push((variable, axis, region.hi() == side.lo()));
            }
        }
    }
    touches.sort_unstable();
    touches.dedup();
    let between =
        touches.windows(2).filter(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1));
    let cuts = between.map(|pair| (pair[0].0, pair[0].1, domains[pair[0].0][pair[0].1]));
    let mut cuts = cuts.filter(|&(.., side)| side.lo() < middle(side) && middle(side) < side.hi());
    cuts.next().map(|(variable, axis, side)| Cut { variable, axis, at: middle(side) })
}

/// Whether the solutions of a distinct constraint are connected: it is known which variables are
/// equal, or they can all slide to one point.
fn is_in_one_piece(scope: &[usize], limits: &NVector, domains: &[IntervalBox]) -> bool {
    let mut boxes = gather(scope, domains);
    let common = boxes.iter().cloned().reduce(|common, next| common.intersect(&next));
    if limits.min_separation.is_none() && common.is_none_or(|common| !common.is_empty()) {
        return true;
    }
    NVector { method: Method::Graph, ..*limits }
        .identify(&mut boxes, &mut Budget::new(0))
        .outcome
        .is_tight()
}
