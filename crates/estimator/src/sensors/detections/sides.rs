//! One budget for the past and the future of a detection.
//!
//! A forward sweep allows the q detections before a node to be false, and a backward sweep the q
//! after it. But not both can be: if j were before it, at most q - j are after it. So a sweep leaves
//! an outline of its layers with each scan, and the next meets it from the other side.

use super::lower::Lower;
use crate::basics::OutlierBudget;
use crate::sets::{Cell, PoseSet};
use crate::timeline::Way;
use crate::tuning::{OUTLINED_LAYERS, OUTLINED_STACK};

/// The detections that some layers rest on.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub count: usize,
    /// Their lowest and highest rank.
    pub ranks: Option<(u64, u64)>,
    /// Those that were known to be false, and have not gone through the layers.
    pub passed_over: usize,
}

/// What a sweep knew when it reached a scan, from the detections behind it.
#[derive(Clone, Debug)]
pub(super) struct Side {
    pub way: Way,
    tally: Tally,
    /// If that many of them were false, or more but fewer than the next number, the pose is in here.
    outline: Vec<(usize, Cell)>,
}

impl Side {
    pub fn of(layers: &Lower, tally: Tally, way: Way) -> Self {
        let depth = layers.depth();
        let stride = depth
            .div_ceil(if layers.is_stacked() { OUTLINED_STACK } else { OUTLINED_LAYERS })
            .max(1);
        let parts = (0..depth).step_by(stride).filter_map(|first| {
            let widest = layers.layer((first + stride).min(depth) - 1);
            widest.filter(|widest| !widest.is_empty()).map(|widest| (first, widest.hull()))
        });
        Self { way, tally, outline: parts.chain([(depth, Cell::UNKNOWN)]).collect() }
    }

    /// The part of `top` that keeps within the budget on both sides together, given the layers of
    /// the other side. `None` if the sides are too long to share a budget.
    pub fn meet(
        &self,
        (layers, top): (&Lower, &PoseSet),
        other: Tally,
        budget: OutlierBudget,
    ) -> Option<PoseSet> {
        let ranks = || [self.tally.ranks, other.ranks].into_iter().flatten();
        let ends = ranks().map(|ranks| ranks.1).max().zip(ranks().map(|ranks| ranks.0).min());
        let span = ends.map_or(0, |(high, low)| high - low);
        if self.tally.count + other.count > budget.among || span >= budget.among as u64 {
            return None;
        }
        let left = budget.at_most.checked_sub(self.tally.passed_over + other.passed_over)?;
        let parts = self.outline.iter().filter_map(|&(spent, cell)| {
            layers.layer(left.checked_sub(spent)?).as_deref().unwrap_or(top).intersect(&[cell])
        });
        Some(PoseSet { cells: parts.flat_map(|part| part.cells).collect() })
    }
}
