//! One explorer's nodes, in time order, and what can be said of the times between them.

use std::collections::VecDeque;
use std::ops::{Range, RangeBounds};

use enclosure::{Box3, Polygon};

use super::carried::Carried;
use super::clock::Clock;
use super::drift::TrackDrift;
use super::estimate::LiveEstimate;
use super::node::{Break, Node};
use super::series::Series;
use crate::basics::{Dimension, Displacement, Explorer, Motion, PoseBox, Rejection, Stamp};
use crate::sets::{Cell, Region, Resolution};
use crate::tuning::LONGEST_SUM;

/// The way a sweep runs along time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    Forward,
    Backward,
}

impl Way {
    /// Takes the next of these indices.
    #[inline]
    pub fn next(self, indices: &mut Range<usize>) -> Option<usize> {
        if self == Self::Forward { indices.next() } else { indices.next_back() }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Track {
    pub nodes: VecDeque<Node>,
    /// The newest odometry row.
    pub head: Option<Stamp>,
    /// The row that has the start box.
    pub origin: Option<Stamp>,
    /// The last row, once the mission is over, and its box.
    pub end: Option<(Stamp, Cell)>,
    /// Nodes before this have left the window.
    pub horizon: Stamp,
    /// Measurements before this no longer wait for odometry.
    pub waits_from: Stamp,
    pub halted: Option<Stamp>,
    pub clock: Clock,
    /// Of those that a row in the window may have come before.
    pub placements: Vec<Stamp>,
    /// The motions that may linger at the oldest node, from nodes that are no longer here.
    pub prelude: Option<Motion>,
    /// The path length to the oldest node from the row before it, which has left the window.
    pub travel_into_window: Option<f64>,
    pub start: PoseBox,
    /// All that is known of the motion where odometry is missing.
    pub bridge: Motion,
    pub drift: Option<TrackDrift>,
    /// The burst of the integrated yaw, if it has a drift.
    pub yaw_burst: Option<f64>,
    /// How often sets have been dropped. What was learnt from them is void.
    pub forgotten: usize,
    pub resolution: Resolution,
    /// Whether a sensor carries something from node to node, so that no sweep may pass over any.
    pub is_carried_along: bool,
    /// Whether the budget of many detections is met from both sides.
    pub is_two_sided: bool,
    /// Whether readings between rows get poses too, as least squares needs.
    pub lists_readings: bool,
    pub estimates: Series<LiveEstimate>,
    /// How many measurements about this explorer have left the window since its newest row.
    pub unused: usize,
    pub dimension: Dimension,
}

impl Track {
    pub fn new(explorer: &Explorer, dimension: Dimension, resolution: Resolution) -> Self {
        Self {
            nodes: VecDeque::new(),
            head: None,
            origin: None,
            end: None,
            horizon: Stamp::MIN,
            waits_from: Stamp::MIN,
            halted: explorer.halts_at,
            clock: Clock::new(explorer.clock_offset),
            placements: Vec::new(),
            prelude: None,
            travel_into_window: None,
            start: explorer.start,
            bridge: Motion::unknown(dimension),
            drift: None,
            yaw_burst: None,
            forgotten: 0,
            resolution,
            is_carried_along: false,
            is_two_sided: false,
            lists_readings: false,
            estimates: Series::default(),
            unused: 0,
            dimension,
        }
    }

    /// The index of the first node at or after `stamp`.
    pub fn first_from(&self, stamp: Stamp) -> usize {
        let (Some(first), Some(last)) = (self.nodes.front(), self.nodes.back()) else { return 0 };
        let count = self.nodes.len();
        if last.stamp <= stamp {
            return count - usize::from(last.stamp == stamp);
        }
        if stamp <= first.stamp {
            return 0;
        }
        // Nodes are large, so each probe misses the cache. Even rows put the answer at the guess.
        let share =
            stamp.0.abs_diff(first.stamp.0) as f64 / last.stamp.0.abs_diff(first.stamp.0) as f64;
        let guess = ((share * (count - 1) as f64 + 0.5) as usize).clamp(1, count - 1);
        match (self.nodes[guess - 1].stamp < stamp, self.nodes[guess].stamp < stamp) {
            (true, false) => guess,
            (true, true) if self.nodes[guess + 1].stamp >= stamp => guess + 1,
            _ => self.nodes.partition_point(|node| node.stamp < stamp),
        }
    }

    pub fn index_of(&self, stamp: Stamp) -> Option<usize> {
        let index = self.first_from(stamp);
        self.nodes.get(index).is_some_and(|node| node.stamp == stamp).then_some(index)
    }

    /// The number of nodes at or before `stamp`.
    pub fn count_through(&self, stamp: Stamp) -> usize {
        let index = self.first_from(stamp);
        index + usize::from(self.nodes.get(index).is_some_and(|node| node.stamp == stamp))
    }

    /// The node at `stamp`, made if need be. A step's bounds hold for both its halves.
    pub fn node_at(&mut self, stamp: Stamp) -> usize {
        let index = self.first_from(stamp);
        if self.nodes.get(index).is_none_or(|node| node.stamp != stamp) {
            let motion = self.nodes.get(index).and_then(|next| next.motion);
            let mut node = Node::new(stamp, motion, motion.unwrap_or(self.bridge).tilt);
            node.carried = self.nodes.get(index).and_then(|next| Carried::of(next.extras()));
            self.nodes.insert(index, node);
        }
        index
    }

    /// Refuses a time that has left the window.
    pub fn require_open(&self, stamp: Stamp) -> Result<(), Rejection> {
        if stamp < self.horizon { Err(Rejection::TooLate(self.horizon)) } else { Ok(()) }
    }

    /// Refuses a time at which no measurement can be attached any more.
    pub fn require_waiting(&self, stamp: Stamp) -> Result<(), Rejection> {
        self.require_open(stamp)?;
        if stamp < self.waits_from { Err(Rejection::TooLate(self.waits_from)) } else { Ok(()) }
    }

    /// Makes a node for a measurement with this stamp, which the next sweep will visit.
    pub fn attach(&mut self, stamp: Stamp) -> Result<(), Rejection> {
        self.require_waiting(stamp)?;
        let index = self.node_at(stamp);
        self.nodes[index].is_measured = true;
        self.nodes[index].reopen();
        Ok(())
    }

    /// Whether it has set out, and its odometry has not reached this time.
    pub fn lags_at(&self, stamp: Stamp) -> bool {
        self.head.is_some_and(|head| head < stamp && !self.is_halted_at(head))
    }

    /// How many nodes the odometry has reached.
    pub fn solved(&self) -> usize {
        self.head.map_or(0, |head| self.count_through(head))
    }

    pub fn anchor(&mut self, index: usize, pose: &PoseBox) {
        self.nodes[index].anchor = Some(Box::new(self.cell_of(pose)));
        self.nodes[index].reopen();
    }

    /// Drops the sets of these nodes, which rested on something that turned out false.
    pub fn forget(&mut self, indices: impl RangeBounds<usize>) {
        self.nodes.range_mut(indices).for_each(Node::forget);
        if self.drift.is_some() {
            let all = self.nodes.iter_mut().filter_map(|node| node.carried.as_mut());
            all.for_each(|carried| carried.hint = Polygon::ENTIRE);
        }
        self.drift = self.drift.map(|drift| TrackDrift::new(drift.burst, drift.declared));
        self.forgotten += 1;
    }

    /// Gives the newest row the end box.
    pub fn end_in(&mut self, pose: &PoseBox) {
        if let Some(index) = self.head.and_then(|head| self.index_of(head)) {
            self.end = Some((self.nodes[index].stamp, self.cell_of(pose)));
            self.nodes[index].reopen();
        }
    }

    /// The end box, if this node is the last row.
    pub fn end_at(&self, index: usize) -> Option<Cell> {
        self.end.as_ref().filter(|(stamp, _)| *stamp == self.nodes[index].stamp).map(|end| end.1)
    }

    fn cell_of(&self, pose: &PoseBox) -> Cell {
        Cell::from_box(&PoseBox { position: self.dimension.flatten(pose.position), yaw: pose.yaw })
    }

    pub fn halt(&mut self, stamp: Stamp) {
        self.halted = Some(self.halted.map_or(stamp, |earlier| earlier.min(stamp)));
        self.node_at(self.clock.latest(stamp).max(self.horizon));
        let index = self.node_at(stamp.max(self.horizon));
        self.nodes.range_mut(index..).for_each(Node::reopen);
    }

    /// Whether it is known to be in the water: it has odometry around this time, or has halted.
    pub fn is_under_way(&self, stamp: Stamp) -> bool {
        let began = self.origin.or(self.nodes.front().map(|node| node.stamp));
        began.is_some_and(|began| began <= stamp)
            && (self.head >= Some(stamp) || self.is_halted_at(stamp))
    }

    pub fn is_halted_at(&self, stamp: Stamp) -> bool {
        self.halted.is_some_and(|since| since <= stamp)
    }

    /// What the stamps say of the motion just before the node at `index`, which may be one past
    /// the last.
    pub fn claimed_into(&self, index: usize) -> Motion {
        let (before, node) =
            (index.checked_sub(1).map(|before| &self.nodes[before]), self.nodes.get(index));
        let measured = node.and_then(|node| node.motion);
        let mut motion = measured.unwrap_or(self.bridge);
        // A row stamped just after the halt may have been measured before it.
        let still_from = |halt| if measured.is_some() { self.clock.latest(halt) } else { halt };
        if before.zip(self.halted).is_some_and(|(before, halt)| still_from(halt) <= before.stamp) {
            motion = motion.halted();
        }
        let placed = node.is_some_and(|node| node.placed);
        let broken = if placed {
            Break::ALL
        } else {
            before.map_or(Break::default(), |before| before.break_after)
        };
        broken.loosen(motion, self.dimension)
    }

    /// The neighbour that a sweep comes from.
    pub fn neighbour(&self, index: usize, way: Way) -> Option<usize> {
        let neighbour = if way == Way::Forward { index.checked_sub(1)? } else { index + 1 };
        self.nodes.get(neighbour).is_some_and(Node::is_visited).then_some(neighbour)
    }

    /// From one node to a neighbour.
    pub fn displacement(&self, from: usize, to: usize) -> Displacement {
        self.motion_into(from.max(to)).over(self.nodes[to].stamp.since(self.nodes[from].stamp))
    }

    /// Holds the position at node `to` less that at node `from`.
    pub fn offset_between(&self, from: usize, to: usize) -> Region {
        let apart = self.nodes[to].hull.region - self.nodes[from].hull.region;
        let tallies = self.nodes[from].tally().zip(self.nodes[to].tally());
        let drifted =
            self.drift.as_ref().zip(tallies).and_then(|(drift, (a, b))| drift.offset(a, b));
        let drifted = drifted.map(|footprint| Region { footprint, ..apart });
        if let Some(drifted) = drifted.filter(|_| from.abs_diff(to) > LONGEST_SUM) {
            return drifted.narrowed_by(apart);
        }
        let summed = (from.min(to)..from.max(to)).fold(Region::ORIGIN, |sum, index| {
            let step = self.displacement(index, index + 1);
            sum + Region { footprint: step.footprint(self.nodes[index].hull.yaw), z: step.rise() }
        });
        let summed = if from <= to { summed } else { -summed };
        summed.narrowed_by(drifted.unwrap_or(Region::ENTIRE)).narrowed_by(apart)
    }

    /// The node that a sweep has reached at `stamp`, and the offset from it to the position then.
    /// The stamp is by another clock, which may be off by `other_clock` seconds.
    pub fn locate(&self, stamp: Stamp, other_clock: f64, way: Way) -> Option<(usize, Box3)> {
        let is_exact = other_clock == 0.0 && !self.clock.wanders();
        // After its halt, nodes that wait for odometry must not hide the last one that has a set.
        let last_solved = self.head.filter(|&head| !is_exact && self.is_halted_at(head));
        let nearest = last_solved.map_or(stamp, |head| head.min(stamp));
        let next = self.first_from(nearest);
        let visited = |index: &usize| self.nodes.get(*index).is_some_and(Node::is_visited);
        let at_node = self.nodes.get(next).is_some_and(|node| node.stamp == nearest);
        let (before, after) = (next.checked_sub(1).filter(visited), Some(next).filter(visited));
        let index =
            if at_node || way == Way::Backward { after.or(before) } else { before.or(after) }?;
        let node = &self.nodes[index];
        let offset = if !is_exact {
            self.offset_by_other_clock(index, stamp, other_clock)
        } else if node.stamp != stamp {
            self.motion_into(next).over(stamp.since(node.stamp)).in_world(node.hull.yaw)
        } else {
            Box3::point([0.0; 3])
        };
        Some((index, offset))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::basics::Options;

    #[test]
    fn the_first_node_from_any_time_is_found_among_even_and_uneven_rows() {
        let spacings: [fn(i64) -> i64; 3] = [|n| 4 * n, |n| n * n, |n| 4 * n + n % 3];
        for (spacing, count) in spacings.into_iter().flat_map(|it| (0..12).map(move |n| (it, n))) {
            let resolution = Resolution::new(&Options::default());
            let mut track =
                Track::new(&Explorer::new("eel", PoseBox::UNKNOWN), Dimension::Two, resolution);
            (0..count).for_each(|n| _ = track.node_at(Stamp(spacing(n))));
            for stamp in (-2..130).map(Stamp).chain([Stamp::MIN, Stamp::MAX]) {
                let earlier = (0..count).filter(|&n| spacing(n) < stamp.0).count();
                assert_eq!(track.first_from(stamp), earlier);
            }
        }
    }
}
