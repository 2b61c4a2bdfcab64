//! One explorer's nodes, in time order, and what can be said of the times between them.

use std::collections::VecDeque;

use enclosure::{Box3, Interval};

use super::{Break, Node, Way};
use crate::motion::{Displacement, Motion};
use crate::solver::sets::{Cell, Region};
use crate::{Dimension, Explorer, PoseBox, Stamp, Step};

#[derive(Clone, Debug)]
pub(crate) struct Track {
    pub nodes: VecDeque<Node>,
    /// The newest odometry row.
    pub head: Option<Stamp>,
    /// The row that has the start box.
    origin: Option<Stamp>,
    /// Nodes before this have left the window.
    pub horizon: Stamp,
    pub halted: Option<Stamp>,
    /// The path length to the oldest node from the row before it, which has left the window.
    pub travel_into_window: Option<f64>,
    start: PoseBox,
    bridge: Motion,
    dimension: Dimension,
}

impl Track {
    pub fn new(explorer: &Explorer, dimension: Dimension) -> Self {
        Self {
            nodes: VecDeque::new(),
            head: None,
            origin: None,
            horizon: Stamp::MIN,
            halted: explorer.halts_at,
            travel_into_window: None,
            start: explorer.start,
            bridge: Motion::bridge(&explorer.odometry, dimension),
            dimension,
        }
    }

    /// The index of the first node at or after `stamp`.
    pub fn first_from(&self, stamp: Stamp) -> usize {
        match self.nodes.back() {
            Some(last) if last.stamp == stamp => self.nodes.len() - 1,
            Some(last) if last.stamp < stamp => self.nodes.len(),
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
            self.nodes.insert(index, Node::new(stamp, motion, motion.unwrap_or(self.bridge).tilt));
        }
        index
    }

    /// The longest path into the oldest row; unbounded if rows before it were never seen.
    pub fn travel_into_first(&self, index: usize) -> f64 {
        let begins_here = self.origin.is_some() || self.nodes[index].placed;
        self.travel_into_window.unwrap_or(if begins_here { 0.0 } else { f64::INFINITY })
    }

    /// Returns whether it corrects an earlier step, as it does when a row has come late.
    pub fn add_step(&mut self, step: &Step) -> bool {
        let first = self.node_at(step.from.max(self.horizon));
        let last = self.node_at(step.to);
        let motion = Motion { velocity: self.dimension.flatten(step.velocity), ..Motion::of(step) };
        // A step across a row was made before that row was known, and has been replaced.
        let is_stale = (first + 1..last).any(|index| self.nodes[index].rows > 0);
        let mut corrects = false;
        for index in (first..=last).filter(|_| !is_stale) {
            let node = &mut self.nodes[index];
            if index > first {
                corrects |= node.motion.replace(motion).is_some_and(|old| !motion.is_within(&old));
            }
            for (tilt, during) in node.tilt.iter_mut().zip(step.tilt) {
                *tilt =
                    Some(tilt.intersect(during)).filter(|both| !both.is_empty()).unwrap_or(during);
            }
            node.reopen();
        }
        let node = &mut self.nodes[last];
        node.rows = if step.from == step.to && !step.first {
            node.rows.saturating_add(1)
        } else {
            node.rows.max(1)
        };
        node.add_readings(
            step.yaw,
            if self.dimension == Dimension::Three { step.z } else { Interval::ENTIRE },
        );
        self.head = self.head.max(Some(step.to));
        self.place_origin(step);
        corrects
    }

    /// The start box belongs to the earliest row, and only if an integrator began there.
    fn place_origin(&mut self, step: &Step) {
        if let Some(origin) = self.origin.filter(|&origin| step.from < origin) {
            self.origin = None;
            if let Some(index) = self.index_of(origin).filter(|&index| !self.nodes[index].placed) {
                self.nodes[index].anchor = None;
                self.nodes.iter_mut().for_each(Node::forget);
            }
        }
        if step.first && self.origin.is_none() && self.horizon == Stamp::MIN {
            let index = self.node_at(step.to);
            if self.nodes.range(..index).all(|node| node.rows == 0)
                && self.nodes[index].motion.is_none()
            {
                self.origin = Some(step.to);
                if !self.nodes[index].placed {
                    self.anchor(index, &self.start.clone());
                }
            }
        }
    }

    pub fn anchor(&mut self, index: usize, pose: &PoseBox) {
        let pose = PoseBox { position: self.dimension.flatten(pose.position), yaw: pose.yaw };
        self.nodes[index].anchor = Some(Box::new(Cell::from_box(&pose)));
        self.nodes[index].reopen();
    }

    pub fn halt(&mut self, stamp: Stamp) {
        self.halted = Some(self.halted.map_or(stamp, |earlier| earlier.min(stamp)));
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

    /// The motion just before the node at `index`, which may be one past the last.
    pub fn motion_into(&self, index: usize) -> Motion {
        let (before, node) =
            (index.checked_sub(1).map(|before| &self.nodes[before]), self.nodes.get(index));
        let mut motion = node.and_then(|node| node.motion).unwrap_or(self.bridge);
        if before.is_some_and(|before| self.is_halted_at(before.stamp)) {
            motion.velocity = Box3::point([0.0; 3]);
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
        let summed = (from.min(to)..from.max(to)).fold(Region::ORIGIN, |sum, index| {
            let step = self.displacement(index, index + 1);
            sum + Region { footprint: step.footprint(self.nodes[index].hull.yaw), z: step.rise() }
        });
        let summed = if from <= to { summed } else { -summed };
        summed
            .intersect(&(self.nodes[to].hull.region - self.nodes[from].hull.region))
            .unwrap_or(summed)
    }

    /// The node that a sweep has reached at `stamp`, and the offset from it to the position then.
    /// The time may be off by `clock_error` seconds.
    pub fn locate(&self, stamp: Stamp, clock_error: f64, way: Way) -> Option<(usize, Box3)> {
        let next = self.first_from(stamp);
        let visited = |index: &usize| self.nodes.get(*index).is_some_and(Node::is_visited);
        let exact = self.nodes.get(next).is_some_and(|node| node.stamp == stamp);
        let (before, after) = (next.checked_sub(1).filter(visited), Some(next).filter(visited));
        let index =
            if exact || way == Way::Backward { after.or(before) } else { before.or(after) }?;
        let node = &self.nodes[index];
        let mut offset = Box3::point([0.0; 3]);
        if node.stamp != stamp {
            offset = self.motion_into(next).over(stamp.since(node.stamp)).in_world(node.hull.yaw);
        }
        if clock_error > 0.0 {
            offset = self.dimension.flatten(offset.inflate(self.travel_around(stamp, clock_error)));
        }
        Some((index, offset))
    }

    /// The longest path from `stamp` to any time within `seconds` of it.
    fn travel_around(&self, stamp: Stamp, seconds: f64) -> f64 {
        let margin = seconds + 1e-9;
        let stretch = self.count_through(stamp.plus(-margin))..=self.first_from(stamp.plus(margin));
        let duration = Interval::point(seconds).widen_ulp();
        stretch.map(|index| self.motion_into(index).travel(duration)).fold(0.0, f64::max)
    }
}
