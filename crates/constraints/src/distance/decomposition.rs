//! LDF: propagation on unions of boxes, and the micro-structure that it leaves.

use std::collections::{BTreeMap, VecDeque};
use std::ops::ControlFlow;

use enclosure::{Interval, IntervalBox};

use super::pieces::{MOST_AXES_CUT, for_each_piece, insert_disjoint};
use super::smoothing::{points_of, smooth};
use super::{Distance, STEPS_PER_PROJECTION};
use crate::contractor::require_places;
use crate::interactive::{End, Reply, Search};
use crate::progress::{hull_of, shrank_much};
use crate::{Budget, Cause};

/// Pieces per point. Beyond it a piece is contracted but no longer cut.
const MOST_PIECES: usize = 64;
/// Boxes in a list of layouts, which bounds its memory.
const MOST_BOXES_LISTED: usize = 1_000_000;

/// Each point's domain as disjoint pieces, every one of which has a support for every distance.
///
/// ```
/// use constraints::Budget;
/// use constraints::distance::{Decomposition, Distance};
/// use enclosure::{Interval, IntervalBox};
///
/// // Example 1.1 of the paper.
/// let points = [[[0.0, 0.0], [0.0, 0.0]], [[1.0, 3.0], [-3.0, 3.0]], [[-3.0, 2.0], [-1.0, 2.0]]];
/// let points = points.map(|bounds| IntervalBox::from_bounds(&bounds));
/// let side = |a, b, square| Distance::new(a, b, Interval::point(square).sqrt());
/// let sides = [side(0, 1, 13.0), side(0, 2, 5.0), side(1, 2, 10.0)];
/// let mut budget = Budget::default();
/// let decomposition = Decomposition::new(&sides, &points, 1e-9, &mut budget).unwrap();
/// assert_eq!(decomposition.all_layouts(&mut budget).unwrap().len(), 3);
/// ```
#[derive(Clone, Debug)]
pub struct Decomposition {
    pieces: Vec<Vec<IntervalBox>>,
    /// Keyed by both orders of each pair.
    lengths: BTreeMap<(usize, usize), Interval>,
}

impl Decomposition {
    /// Runs bound smoothing and LDF, until no piece shrinks by more than `precision` (the paper's ω)
    /// and a twentieth of its side, or the budget ends.
    ///
    /// # Errors
    /// If that proves that there is no solution.
    pub fn new(
        distances: &[Distance],
        domains: &[IntervalBox],
        precision: f64,
        budget: &mut Budget,
    ) -> Result<Self, Cause> {
        require_places(domains)?;
        let pieces = domains.iter().map(|domain| vec![domain.clone()]).collect();
        let mut decomposition = Self { pieces, lengths: BTreeMap::new() };
        // The given distances are few and strong, so they go first.
        decomposition.learn(distances)?;
        decomposition.propagate(precision, budget)?;
        let steps = points_of(distances).len().saturating_pow(3) / 2;
        if steps as u64 <= budget.left() / 2 && budget.spend(steps) {
            decomposition.learn(&smooth(distances)?)?;
            decomposition.propagate(precision, budget)?;
        }
        Ok(decomposition)
    }

    /// The pieces of one point: its vertices in the micro-structure.
    pub fn pieces(&self, point: usize) -> &[IntervalBox] {
        &self.pieces[point]
    }

    /// The hull of each point's pieces.
    pub fn hulls(&self) -> Vec<IntervalBox> {
        self.pieces.iter().filter_map(hull_of).collect()
    }

    /// Whether the micro-structure joins two vertices, each a point and the index of a piece.
    pub fn has_edge(&self, (a, of_a): (usize, usize), (b, of_b): (usize, usize)) -> bool {
        let spanned = || self.pieces[a][of_a].distance(&self.pieces[b][of_b]);
        self.lengths.get(&(a, b)).is_none_or(|length| length.intersects(spanned()))
    }

    /// Visits each clique of the micro-structure, as one piece per point. Every solution lies in one.
    pub fn for_each_layout(
        &self,
        mut visit: impl FnMut(Vec<IntervalBox>) -> ControlFlow<()>,
        budget: &mut Budget,
    ) -> End {
        let connected = |a, b| self.lengths.contains_key(&(a, b));
        let search = Search { connected: Some(&connected), ..Search::new(self.pieces.len()) };
        let layout = |chosen: &[usize]| {
            self.pieces.iter().zip(chosen).map(|(pieces, &piece)| pieces[piece].clone()).collect()
        };
        let report = search.run(
            |request, values| {
                values.extend(0..self.pieces[request.variable].len());
                Reply::ALL
            },
            |a, &of_a, b, &of_b| self.has_edge((a, of_a), (b, of_b)),
            |chosen| visit(layout(chosen)),
            budget,
        );
        report.end
    }

    /// All the layouts, or `None` if they are too many for a part of the budget or for memory.
    pub fn all_layouts(&self, budget: &mut Budget) -> Option<Vec<Vec<IntervalBox>>> {
        let mut layouts = Vec::new();
        let keep = |layout| {
            layouts.push(layout);
            let fits = layouts.len() * self.pieces.len() <= MOST_BOXES_LISTED;
            if fits { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        (budget.share(8, |part| self.for_each_layout(keep, part)) == End::Complete)
            .then_some(layouts)
    }

    fn learn(&mut self, distances: &[Distance]) -> Result<(), Cause> {
        for distance @ &Distance { first, second, length } in distances {
            if first == second && !length.contains(0.0) {
                return Err(distance.broken());
            }
            for pair in [(first, second), (second, first)].into_iter().filter(|_| first != second) {
                let known = self.lengths.entry(pair).or_insert(length);
                *known = known.intersect(length);
            }
        }
        Ok(())
    }

    /// Projects from each point that changed onto its neighbours, until none changes.
    fn propagate(&mut self, precision: f64, budget: &mut Budget) -> Result<(), Cause> {
        let mut queue: VecDeque<usize> = (0..self.pieces.len()).collect();
        let mut queued = vec![true; self.pieces.len()];
        while let Some(anchor) = queue.pop_front() {
            queued[anchor] = false;
            for (&(_, point), &length) in self.lengths.range((anchor, 0)..(anchor + 1, 0)) {
                let pairs = self.pieces[point].len() * self.pieces[anchor].len();
                let orthants = 1 << self.pieces[point][0].len().min(MOST_AXES_CUT);
                if !budget.spend(STEPS_PER_PROJECTION * pairs * orthants / 2) {
                    return Ok(());
                }
                let mut pieces = std::mem::take(&mut self.pieces[point]);
                let changed = project(&mut pieces, &self.pieces[anchor], length, precision);
                if pieces.is_empty() {
                    return Err(Cause::Distance {
                        first: anchor.min(point),
                        second: anchor.max(point),
                    });
                }
                self.pieces[point] = pieces;
                if changed && !std::mem::replace(&mut queued[point], true) {
                    queue.push_back(point);
                }
            }
        }
        Ok(())
    }
}

/// The paper's projection: CODD against every anchor, joining what meets. Returns whether it mattered.
fn project(
    pieces: &mut Vec<IntervalBox>,
    anchors: &[IntervalBox],
    length: Interval,
    precision: f64,
) -> bool {
    let (parents, mut changed) = (std::mem::take(pieces), false);
    let mut children = Vec::new();
    for (done, parent) in parents.iter().enumerate() {
        for anchor in anchors {
            let spanned = parent.distance(anchor);
            if spanned.is_subset(length) {
                children = vec![parent.clone()];
                break;
            } else if spanned.intersects(length) {
                for_each_piece(parent, anchor, length, &mut |piece| {
                    insert_disjoint(&mut children, piece)
                });
            }
        }
        if pieces.len() + children.len() + (parents.len() - done - 1) > MOST_PIECES {
            children = hull_of(&children).into_iter().collect();
        }
        changed |= match children.as_slice() {
            [only] => shrank_much(parent, only) && !parent.is_subset(&only.inflate(precision)),
            _ => true,
        };
        pieces.append(&mut children);
    }
    changed
}
