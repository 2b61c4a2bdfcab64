//! One instant of one explorer.

use enclosure::{Box3, Interval, Polygon};

use super::carried::{Carried, Extras};
use super::drift::Tally;
use crate::basics::{Dimension, Motion, Stamp, hull_angles};
use crate::sets::{Cell, PoseSet};
use crate::tuning::METRES_PER_RADIAN;

/// A count of the solver's steps, which tells what has changed since it was last looked at.
pub(crate) type Tick = u64;

/// An odometry row, or a time at which something else was measured.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub stamp: Stamp,
    /// How many odometry rows have this time.
    pub rows: u32,
    /// They are only readings of attitude or depth, and get no pose in the results.
    pub is_between: bool,
    /// From the previous node to this one, once a step has covered that.
    pub motion: Option<Motion>,
    /// What that motion does not hold, for the few explorers that have more.
    pub carried: Option<Box<Carried>>,
    /// Between rows that share its time, by a clock that lets time pass between them.
    pub between_repeats: Option<Box<Motion>>,
    /// What the motion to the next node is no longer trusted for.
    pub break_after: Break,
    /// An operator's placement: nothing before it counts.
    pub placed: bool,
    /// Measurements just before it were dropped, so those on either side are not consecutive.
    pub follows_loss: bool,
    /// A start or placement box.
    pub anchor: Option<Box<Cell>>,
    pub compass: Interval,
    pub depth: Interval,
    pub tilt: [Interval; 2],
    /// Some sensor other than odometry has a measurement here.
    pub is_measured: bool,

    /// Holds the pose. Empty until the first visit.
    pub set: PoseSet,
    /// One cell around the set.
    pub hull: Cell,
    /// Its size when it last counted as changed.
    announced: f64,
    /// When it last shrank significantly.
    pub changed: Tick,
    /// When it was last replaced at all.
    pub touched: Tick,
    /// When a forward and a backward sweep last pulled from the neighbour.
    pub pulled: [Tick; 2],
}

impl Node {
    pub fn new(stamp: Stamp, motion: Option<Motion>, tilt: [Interval; 2]) -> Self {
        Self {
            stamp,
            rows: 0,
            is_between: false,
            carried: None,
            motion,
            between_repeats: None,
            break_after: Break::default(),
            placed: false,
            follows_loss: false,
            anchor: None,
            compass: Interval::ENTIRE,
            depth: Interval::ENTIRE,
            tilt,
            is_measured: false,
            set: PoseSet::default(),
            hull: Cell::UNKNOWN,
            announced: f64::INFINITY,
            changed: 0,
            touched: 0,
            pulled: [0; 2],
        }
    }

    /// Rows that share a time each add their readings; two that disagree are hulled.
    pub fn add_readings(&mut self, compass: Interval, depth: Interval) {
        let both = self.compass.intersect_angles(compass);
        self.compass = if both.is_empty() { hull_angles(self.compass, compass) } else { both };
        let both = self.depth.intersect(depth);
        self.depth = if both.is_empty() { self.depth.hull(depth) } else { both };
    }

    /// What is known of the motion into it, besides its bounds.
    pub fn extras(&self) -> Extras {
        self.carried.as_ref().map(|carried| carried.extras).unwrap_or_default()
    }

    pub fn tally(&self) -> Option<&Tally> {
        self.carried.as_ref()?.tally.as_ref()
    }

    /// What its own position is a lead of: its set with the tally's slack, and its hint.
    pub fn own_lead(&self) -> Polygon {
        let Some((carried, tally)) = self.carried.as_ref().zip(self.tally()) else {
            return Polygon::ENTIRE;
        };
        (self.hull.region.footprint + Polygon::disc(tally.slack)).intersect(&carried.hint)
    }

    pub fn is_visited(&self) -> bool {
        !self.set.is_empty()
    }

    /// A measure of progress in metres.
    pub fn size(&self) -> f64 {
        self.hull.region.size() + METRES_PER_RADIAN * self.hull.yaw.width()
    }

    /// Takes a narrower set. It counts as changed once it has shrunk by a `significant` share.
    pub fn store(&mut self, mut set: PoseSet, now: Tick, significant: f64) {
        if set.cells.capacity() > 2 * set.cells.len() {
            set.cells.shrink_to_fit();
        }
        self.hull = set.hull();
        self.set = set;
        self.touched = now;
        if self.size() < self.announced * (1.0 - significant) {
            self.announced = self.size();
            self.changed = now;
        }
    }

    /// Its set, without the motion that led there and what was measured.
    pub fn bare_copy(&self) -> Self {
        Self { motion: None, is_measured: false, ..self.clone() }
    }

    /// Whether no sweep has come by since it was made or reopened.
    pub fn is_open(&self) -> bool {
        self.pulled == [0; 2]
    }

    /// Makes both sweeps look at it again.
    pub fn reopen(&mut self) {
        self.pulled = [0; 2];
    }

    /// Drops its set, which rested on something that turned out false.
    pub fn forget(&mut self) {
        self.set = PoseSet::default();
        self.hull = Cell::UNKNOWN;
        self.announced = f64::INFINITY;
        self.carried = Carried::of(self.extras());
        self.reopen();
    }
}

/// The parts of a motion that are given up after a contradiction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Break {
    pub plan: bool,
    pub heading: bool,
    pub depth: bool,
}

impl Break {
    pub const ALL: Self = Self { plan: true, heading: true, depth: true };

    /// What either gives up.
    pub fn or(self, other: Self) -> Self {
        Self {
            plan: self.plan || other.plan,
            heading: self.heading || other.heading,
            depth: self.depth || other.depth,
        }
    }

    pub fn loosen(self, mut motion: Motion, dimension: Dimension) -> Motion {
        let unless = |broken: bool, bound: Interval| if broken { Interval::ENTIRE } else { bound };
        let [forward, left, up] = motion.velocity.0;
        motion.velocity = dimension.flatten(Box3([
            unless(self.plan, forward),
            unless(self.plan, left),
            unless(self.depth, up),
        ]));
        motion.yaw_rate = unless(self.heading, motion.yaw_rate);
        motion
    }
}
