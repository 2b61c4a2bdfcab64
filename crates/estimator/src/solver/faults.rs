//! What happens when a set comes out empty.
//!
//! An empty set proves that some bound was broken, but not which. The measurement that showed it
//! is set aside. If that keeps happening, the pose itself is wrong: the chain of motion is broken
//! there, and the explorer finds itself again from what comes after.

use super::timeline::{Break, Node, Way};
use super::{NodeId, Solver};
use crate::{Contradiction, Stamp, Stream, Unit};

/// This many instants with a contradiction, in one stretch, put the blame on the pose.
const STRIKES: usize = 3;
/// The shortest and the longest stretch on each side of a contradiction, in seconds.
const MARGINS: (f64, f64) = (2.0, 60.0);
/// A stretch of detections takes in this many scans on each side.
const NEIGHBOURING_SCANS: usize = 2;

/// A contradiction, and what was done about it.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub contradiction: Contradiction,
    /// The explorer that is likeliest to be misplaced.
    pub suspect: usize,
    /// What its motion was no longer trusted for.
    pub broken: Break,
}

impl Fault {
    pub fn covers(&self, stamp: Stamp) -> bool {
        (self.contradiction.from..=self.contradiction.to).contains(&stamp)
    }
}

/// One explorer's contradictions since it last agreed with its measurements for a while.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strikes {
    recent: Vec<(Stamp, Stream)>,
    until: Stamp,
}

impl Strikes {
    /// Counts one in, and says whether the pose is now to blame.
    fn add(&mut self, contradiction: &Contradiction) -> bool {
        let Contradiction { stamp, stream, .. } = *contradiction;
        if stamp > self.until || self.recent.last().is_some_and(|last| stamp < last.0) {
            self.recent.clear();
        }
        self.until = contradiction.to;
        if self.recent.last().is_none_or(|last| last.0 != stamp) {
            self.recent.push((stamp, stream));
        }
        if self.recent.len() > STRIKES {
            self.recent.remove(0);
        }
        // One beacon that keeps disagreeing is likelier to be broken than the explorer.
        let one_beacon = matches!(stream, Stream::Beacon(_))
            && self.recent.iter().all(|strike| strike.1 == stream);
        self.recent.len() == STRIKES && !one_beacon
    }
}

impl Solver {
    /// Records a contradiction at a node, and restarts its explorer if they keep coming.
    pub(super) fn contradict(
        &mut self,
        stream: Stream,
        id: NodeId,
        way: Way,
        excess: f64,
        unit: Unit,
    ) {
        let (from, to) =
            self.stretch_around(id, stream, if unit == Unit::Metres { excess } else { 0.0 });
        let explorers = match stream {
            Stream::Beacon(_) => (0..self.tracks.len()).collect(),
            _ => vec![id.explorer],
        };
        let stamp = self.node(id).stamp;
        let contradiction =
            Contradiction { stamp, stream, excess, unit, count: 1, from, to, explorers };
        let restarts = way == Way::Forward && self.strikes[id.explorer].add(&contradiction);
        let broken = match stream {
            Stream::Odometry(_) => Break::ALL,
            _ if !restarts => Break::default(),
            Stream::Compass(_) => Break { heading: true, ..Break::default() },
            Stream::Depth(_) => Break { depth: true, ..Break::default() },
            Stream::Detections(_) | Stream::Beacon(_) => Break::ALL,
        };
        if restarts {
            self.strikes[id.explorer] = Strikes::default();
            self.local_maps[id.explorer] = Default::default();
            let nodes = &mut self.tracks[id.explorer].nodes;
            nodes[id.index].break_after = broken;
            nodes
                .range_mut(id.index + 1..)
                .take_while(|node| node.is_visited())
                .for_each(Node::forget);
        }
        merge(&mut self.faults, Fault { contradiction, suspect: id.explorer, broken });
    }

    /// A set can be wrong for a while before it turns empty: about as long as the explorer takes
    /// to cross it a few times, and at least since the detections before.
    fn stretch_around(&self, id: NodeId, stream: Stream, excess: f64) -> (Stamp, Stamp) {
        let (track, node) = (&self.tracks[id.explorer], self.node(id));
        let speed = node.motion.map_or(f64::INFINITY, |motion| motion.velocity.norm().hi());
        let crossing = 4.0 * (node.hull.region.size() + excess) / speed;
        let margin = if crossing > MARGINS.0 { crossing.min(MARGINS.1) } else { MARGINS.0 };
        let (mut from, mut to) = (node.stamp.plus(-margin), node.stamp.plus(margin));
        if matches!(stream, Stream::Detections(_)) {
            let scan = |node: &Node| (!node.sights.is_empty()).then_some(node.stamp);
            from = track
                .nodes
                .range(..id.index)
                .rev()
                .filter_map(scan)
                .take(NEIGHBOURING_SCANS)
                .fold(from, Stamp::min);
            to = track
                .nodes
                .range(id.index + 1..)
                .filter_map(scan)
                .take(NEIGHBOURING_SCANS)
                .fold(to, Stamp::max);
            // Live, the next scans are yet to come: expect them at the same pace.
            to = to.max(node.stamp.plus(node.stamp.seconds_since(from)));
        }
        (from, to)
    }

    pub(super) fn is_guaranteed(&self, explorer: usize, stamp: Stamp) -> bool {
        !self
            .faults
            .iter()
            .any(|fault| fault.covers(stamp) && fault.contradiction.explorers.contains(&explorer))
    }
}

/// Adds a fault, joining it with one of the same stream whose stretch it overlaps.
pub(crate) fn merge(faults: &mut Vec<Fault>, fault: Fault) {
    let new = &fault.contradiction;
    let overlaps = |known: &&mut Fault| {
        let old = &known.contradiction;
        (old.stream, old.unit, known.suspect) == (new.stream, new.unit, fault.suspect)
            && old.from <= new.to
            && new.from <= old.to
    };
    let Some(known) = faults.iter_mut().rev().find(overlaps) else { return faults.push(fault) };
    let old = &mut known.contradiction;
    (old.stamp, old.from, old.to) =
        (old.stamp.min(new.stamp), old.from.min(new.from), old.to.max(new.to));
    old.excess = old.excess.max(new.excess);
    old.count += new.count;
    if fault.broken != Break::default() {
        known.broken = fault.broken;
    }
}
