//! The relaxed intersection along time, for a sensor with an outlier budget.
//!
//! The detections are taken in runs short enough to hold at most q false ones. Layer j is the set
//! of poses that need at most j of the run's detections so far to be false, so a detection C turns
//! `L_j` into `(L_j ∩ C) ∪ L_(j-1)`. The layers move with the robot. Layer q holds the truth, and
//! is the node's own set; the others live only while a sweep passes.

use std::collections::BTreeMap;

use super::lower::Lower;
use super::sides::Tally;
use super::stored::{StoredDetection, Target};
use crate::basics::{OutlierBudget, Stamp};
use crate::kind::Sweep;
use crate::sets::{Cell, PoseSet, Region};
use crate::timeline::{NodeId, Timeline, Way};
use crate::tuning::{MOST_CLUSTERS, RUN_SHIFT};

#[derive(Clone, Debug, Default)]
pub(super) struct Layers {
    /// The node that the layers are at.
    pub at: Option<Stamp>,
    /// Layers 0 and up. One that is missing equals the node's set.
    pub lower: Lower,
    /// The detections in this run.
    pub tally: Tally,
    /// What the run's detections say of each landmark and teammate.
    votes: BTreeMap<Target, Ballot>,
    /// The same for those that name nothing.
    clusters: Vec<Cluster>,
}

/// Unnamed detections that may all be of one landmark.
#[derive(Clone, Copy, Debug)]
struct Cluster {
    count: usize,
    common: Region,
    hull: Region,
}

/// Detections that name one target.
#[derive(Clone, Copy, Debug)]
struct Ballot {
    count: usize,
    /// Holds the target at `stamp` if any of them is true.
    hull: Region,
    stamp: Stamp,
}

/// How much shorter a sweep's first run is. Sweeps differ in where their runs end, as the first q
/// detections of each are wasted.
pub(super) fn shortening(sweep: Sweep, budget: OutlierBudget) -> usize {
    let share = if sweep.is_final { (sweep.count as f64 * RUN_SHIFT).fract() } else { 0.0 };
    (share * budget.among as f64) as usize
}

impl Layers {
    /// Carries the layers to a node that a sweep has reached, or starts them afresh.
    pub fn carry(&mut self, timeline: &Timeline, id: NodeId, sweep: Sweep, budget: OutlierBudget) {
        if !self.follow(timeline, id, sweep.way) {
            *self =
                Self { at: Some(timeline[id].stamp), ..Self::starting(shortening(sweep, budget)) };
        }
    }

    /// Carries the layers to a node, if they are at the one before it and nothing was lost between.
    #[inline]
    pub fn follow(&mut self, timeline: &Timeline, id: NodeId, way: Way) -> bool {
        let track = &timeline.tracks[id.explorer];
        let goes_on = |&index: &usize| {
            self.at == Some(track.nodes[index].stamp)
                && !track.nodes[index.max(id.index)].follows_loss
        };
        let Some(index) = track.neighbour(id.index, way).filter(goes_on) else { return false };
        self.lower.follow(timeline, id, &track.displacement(index, id.index));
        self.at = Some(timeline[id].stamp);
        true
    }

    /// As [`Self::apply`], for stacked layers. `narrow` gives what is left of a cell's region.
    pub fn apply_stacked(
        &mut self,
        (timeline, id): (&Timeline, NodeId),
        budget: OutlierBudget,
        mut narrow: impl FnMut(&Cell) -> Option<Region>,
    ) -> Option<PoseSet> {
        let (Lower::Stacked(stack), top) = (&mut self.lower, &timeline[id].set) else {
            return None;
        };
        if stack.depth() < budget.at_most {
            let agreeing = top.narrowed(|cell| Some(Cell { region: narrow(cell)?, ..*cell }));
            stack.relax_and_grow(narrow, agreeing.unwrap_or_default());
            stack.regroup(timeline.resolution(id.explorer), timeline[id].compass);
            return Some(top.clone());
        }
        let (below, mut cells) = (stack.highest(), Vec::with_capacity(top.cells.len()));
        for cell in &top.cells {
            let kept = cell.within(&below);
            let is_whole = kept.is_some_and(|kept| kept == *cell);
            let agreeing = (!is_whole).then(|| narrow(cell)).flatten();
            match (agreeing, kept) {
                (Some(region), Some(kept)) if region.intersect(&kept.region).is_some() => {
                    cells.push(Cell { region: region.hull(&kept.region), ..*cell });
                }
                _ => cells.extend(
                    agreeing.map(|region| Cell { region, ..*cell }).into_iter().chain(kept),
                ),
            }
        }
        stack.relax(narrow);
        let has_split = cells.len() > top.cells.len();
        let set = Some(PoseSet { cells }).filter(|set| !set.is_empty())?;
        if has_split {
            timeline.regroup(id, set).intersect(&[timeline[id].hull])
        } else {
            Some(set)
        }
    }

    /// Starts a run that is shorter by so many detections.
    fn starting(already: usize) -> Self {
        Self { tally: Tally { count: already, ..Tally::default() }, ..Self::default() }
    }

    /// Counts these detections in, after starting a new run if they do not fit in this one.
    /// A scan is admitted whole, so the order among equal times does not matter.
    pub fn admit(&mut self, detections: &[StoredDetection], budget: OutlierBudget) {
        let extend = |ranks: Option<(u64, u64)>| {
            let with = |ranks: Option<(u64, u64)>, rank| {
                Some(ranks.map_or((rank, rank), |(low, high)| (low.min(rank), high.max(rank))))
            };
            detections.iter().filter_map(|detection| detection.rank).fold(ranks, with)
        };
        let too_far =
            extend(self.tally.ranks).is_some_and(|(low, high)| high - low >= budget.among as u64);
        if too_far || self.tally.count + detections.len() > budget.among {
            *self = Self { at: self.at, ..Self::default() };
        }
        self.tally.count += detections.len();
        self.tally.ranks = extend(self.tally.ranks);
    }

    /// Whether these detections are few and close enough to share a run.
    pub fn fit_one_run(detections: &[StoredDetection], budget: OutlierBudget) -> bool {
        let ranks = || detections.iter().filter_map(|detection| detection.rank);
        let span = ranks().max().zip(ranks().min()).map_or(0, |(high, low)| high - low);
        detections.len() <= budget.among && span < budget.among as u64
    }

    /// Applies one detection, which `narrow` intersects a set with. Returns the new top layer.
    pub fn apply(
        &mut self,
        top: &PoseSet,
        budget: OutlierBudget,
        mut narrow: impl FnMut(&PoseSet) -> Option<PoseSet>,
        regroup: impl Fn(PoseSet) -> PoseSet,
    ) -> Option<PoseSet> {
        let lower = self.lower.apart();
        let spent = lower.len() == budget.at_most;
        let mut below = PoseSet::default();
        let mut relax = |layer: &PoseSet| {
            let mut relaxed = narrow(layer).unwrap_or_default();
            relaxed.cells.append(&mut below.cells);
            below = layer.clone();
            if relaxed.is_empty() { relaxed } else { regroup(relaxed) }
        };
        lower.iter_mut().for_each(|layer| *layer = relax(layer));
        let relaxed = relax(top);
        if spent {
            return (!relaxed.is_empty()).then_some(relaxed);
        }
        lower.push(relaxed);
        Some(top.clone())
    }

    /// Of q + 1 unnamed detections in a run one is true, so their hull holds a landmark. Their
    /// intersection need not. Any would do, and those that agree have the smallest hull.
    pub fn cluster(&mut self, seen: Region, budget: OutlierBudget) -> Option<Region> {
        let join = |(index, cluster): (usize, &Cluster)| {
            let (common, hull) = (cluster.common.meet(&seen)?, cluster.hull.hull(&seen));
            Some((index, Cluster { count: cluster.count + 1, common, hull }))
        };
        let joined = self.clusters.iter().enumerate().filter_map(join);
        let best = joined.min_by(|a, b| a.1.hull.size().total_cmp(&b.1.hull.size()));
        best.inspect(|&(index, _)| _ = self.clusters.remove(index));
        let cluster = best.map_or(Cluster { count: 1, common: seen, hull: seen }, |best| best.1);
        if cluster.count > budget.at_most {
            return Some(cluster.hull);
        }
        if self.clusters.len() == MOST_CLUSTERS {
            self.clusters.remove(0);
        }
        self.clusters.push(cluster);
        None
    }

    /// Of q + 1 detections in a run one is true, so their hull holds the target they all name.
    /// `moved_since` holds how far that target has moved from an earlier vote's time to `stamp`.
    pub fn vote(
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
