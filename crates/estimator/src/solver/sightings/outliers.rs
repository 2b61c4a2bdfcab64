//! The relaxed intersection along time, for a sensor with an outlier budget.
//!
//! The detections are taken in runs short enough to hold at most q false ones. Layer j is the set
//! of poses that need at most j of the run's detections so far to be false, so a detection C turns
//! `L_j` into `(L_j ∩ C) ∪ L_(j-1)`. The layers move with the robot. Layer q holds the truth, and
//! is the node's own set; the others live only while a sweep passes.

use std::collections::BTreeMap;

use super::{Sight, Target};

use crate::solver::sets::{PoseSet, Region};
use crate::{OutlierBudget, Stamp};

#[derive(Clone, Debug, Default)]
pub(crate) struct Layers {
    /// The node that the layers are at.
    pub at: Option<Stamp>,
    /// Layers 0 and up. One that is missing equals the node's set.
    pub lower: Vec<PoseSet>,
    /// The detections in this run.
    count: usize,
    /// Their lowest and highest rank.
    ranks: Option<(u64, u64)>,
    /// What the run's detections say of each landmark and teammate.
    votes: BTreeMap<Target, Ballot>,
}

/// Detections that name one target.
#[derive(Clone, Copy, Debug)]
struct Ballot {
    count: usize,
    /// Holds the target at `stamp` if any of them is true.
    hull: Region,
    stamp: Stamp,
}

impl Layers {
    /// Starts a run, shortened by `already`: sweeps differ in where their runs end, as the first
    /// q detections of each are wasted.
    pub fn starting(already: usize) -> Self {
        Self { count: already, ..Self::default() }
    }

    /// Counts these detections in, after starting a new run if they do not fit in this one.
    /// A scan is admitted whole, so the order among equal times does not matter.
    pub(super) fn admit(&mut self, sights: &[Sight], budget: OutlierBudget) {
        let extend = |ranks: Option<(u64, u64)>| {
            let with = |ranks: Option<(u64, u64)>, rank| {
                Some(ranks.map_or((rank, rank), |(low, high)| (low.min(rank), high.max(rank))))
            };
            sights.iter().filter_map(|sight| sight.rank).fold(ranks, with)
        };
        let too_far =
            extend(self.ranks).is_some_and(|(low, high)| high - low >= budget.among as u64);
        if too_far || self.count + sights.len() > budget.among {
            *self = Self { at: self.at, ..Self::default() };
        }
        self.count += sights.len();
        self.ranks = extend(self.ranks);
    }

    /// Whether these detections are few and close enough to share a run.
    pub(super) fn fit_one_run(sights: &[Sight], budget: OutlierBudget) -> bool {
        let ranks = || sights.iter().filter_map(|sight| sight.rank);
        let span = ranks().max().zip(ranks().min()).map_or(0, |(high, low)| high - low);
        sights.len() <= budget.among && span < budget.among as u64
    }

    /// Applies one detection, which `narrow` intersects a set with. Returns the new top layer.
    pub(super) fn apply(
        &mut self,
        top: &PoseSet,
        budget: OutlierBudget,
        mut narrow: impl FnMut(&PoseSet) -> Option<PoseSet>,
        regroup: impl Fn(PoseSet) -> PoseSet,
    ) -> Option<PoseSet> {
        let spent = self.lower.len() == budget.at_most;
        let mut below = PoseSet::default();
        let mut relax = |layer: &PoseSet| {
            let mut relaxed = narrow(layer).unwrap_or_default();
            relaxed.cells.append(&mut below.cells);
            below = layer.clone();
            if relaxed.is_empty() { relaxed } else { regroup(relaxed) }
        };
        self.lower.iter_mut().for_each(|layer| *layer = relax(layer));
        let relaxed = relax(top);
        if spent {
            return (!relaxed.is_empty()).then_some(relaxed);
        }
        self.lower.push(relaxed);
        Some(top.clone())
    }

    /// Of q + 1 detections in a run one is true, so their hull holds the target they all name.
    /// `moved_since` holds how far that target has moved from an earlier vote's time to `stamp`.
    pub(super) fn vote(
        &mut self,
        target: Target,
        (stamp, seen): (Stamp, Region),
        budget: OutlierBudget,
        moved_since: impl FnOnce(Stamp) -> Region,
    ) -> Option<Region> {
        let ballot = match self.votes.remove(&target) {
            Some(earlier) => Ballot {
                count: earlier.count + 1,
                hull: seen.hull(&(earlier.hull + moved_since(earlier.stamp))),
                stamp,
            },
            None => Ballot { count: 1, hull: seen, stamp },
        };
        if ballot.count <= budget.at_most {
            self.votes.insert(target, ballot);
        }
        (ballot.count > budget.at_most).then_some(ballot.hull)
    }
}
