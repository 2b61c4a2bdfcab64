//! Inputs in any order, and the state after each.

use std::collections::VecDeque;

use enclosure::Box3;

use super::input::{Input, Ranged, Reading, Sensed, Sighted};
use super::state::{Motion, State};
use crate::basics::{Dimension, Pose, PoseBox, Stamp};
use crate::sensors::detections::{DetectionRow, Detector};
use crate::sensors::fixes::{Fix, Receiver};
use crate::sensors::odometry::{Odometer, OdometryRow};

/// How long an input may be late, in seconds. Rows that wait for an attitude come within this.
const OPEN_FOR: f64 = 40.0;
/// No more inputs than this stay open, at about a kilobyte each, but no fewer than the least.
const MOST_OPEN: usize = 8192;
const LEAST_OPEN: usize = 16;

#[derive(Clone, Debug)]
struct Entry {
    stamp: Stamp,
    input: Input,
    after: State,
}

/// One explorer's point estimate, from its readings and its sets.
#[derive(Clone, Debug)]
pub struct Navigator {
    odometer: Odometer,
    dimension: Dimension,
    /// The state after all that has left `entries`, once anything has.
    closed: Option<State>,
    /// In time order.
    entries: VecDeque<Entry>,
    /// So many of them have their state worked out.
    valid: usize,
}

impl Navigator {
    /// Before any input.
    pub fn new(odometer: Odometer, dimension: Dimension) -> Self {
        Self { odometer, dimension, closed: None, entries: VecDeque::new(), valid: 0 }
    }

    /// Takes an odometry row, or a reading between two.
    pub fn take_row(&mut self, row: &OdometryRow) {
        self.insert(row.stamp, Input::Sensed(Sensed::new(row, None, &self.odometer)));
    }

    /// Takes a message of an attitude or depth sensor.
    pub fn take_reading(&mut self, Reading { row, rates }: &Reading) {
        self.insert(row.stamp, Input::Sensed(Sensed::new(row, *rates, &self.odometer)));
    }

    /// Takes a fix of one of the explorer's receivers.
    pub fn take_fix(&mut self, receiver: &Receiver, fix: &Fix) {
        let (position, lever) = (fix.point().into(), receiver.lever(fix).into());
        let (error, may_be_false) = (receiver.error, receiver.budget().is_some());
        self.insert(fix.stamp, Input::Fix(Sighted { position, lever, error, may_be_false }));
    }

    /// Takes the range of a transponder that says where it was. Other detections count only
    /// through the sets.
    pub fn take_detection(&mut self, detector: &Detector, row: &DetectionRow) {
        let target = row.target_position.map(|place| self.dimension.flatten(place));
        let Some(target) = target.filter(Box3::is_bounded) else { return };
        let ranged = Ranged {
            target: target.mid().into(),
            range: row.range,
            lever: row.mount.as_deref().unwrap_or(&detector.mount).offset.into(),
            errors: [
                detector.range.enclose(row.range).width() / 2.0,
                detector.target.unwrap_or(0.0),
            ],
            may_be_false: detector
                .budget_for(row.target.as_deref())
                .is_some_and(|it| it.at_most > 0),
        };
        self.insert(row.stamp, Input::Range(ranged));
    }

    /// Takes the set of one of its rows, in place of an earlier one of that row. A set from outside
    /// the time that it has heard of is passed over.
    pub fn take_set(&mut self, stamp: Stamp, set: PoseBox) {
        let span = self.entries.front().zip(self.entries.back());
        if !set.is_empty() && span.is_some_and(|(a, b)| (a.stamp..=b.stamp).contains(&stamp)) {
            self.insert(stamp, Input::Set(set));
        }
    }

    /// Forgets where it is on the map, until the next bounded set. The odom frame goes on.
    pub fn forget_place(&mut self) {
        self.closed.iter_mut().for_each(State::forget_place);
        self.entries.retain(|entry| !matches!(entry.input, Input::Set(_)));
        self.valid = 0;
    }

    /// By all inputs up to that time. `None` before the first, or before those that are still open.
    pub fn at(&mut self, stamp: Stamp) -> Option<Motion> {
        Some(self.state_at(stamp)?.motion(&self.odometer, self.dimension))
    }

    /// The pose in the odom frame alone.
    pub fn odom_at(&mut self, stamp: Stamp) -> Option<Pose> {
        let mut pose = self.state_at(stamp)?.odom();
        pose.position[2] *= f64::from(self.dimension == Dimension::Three);
        Some(pose)
    }

    fn state_at(&mut self, stamp: Stamp) -> Option<State> {
        let count = self.entries.partition_point(|entry| entry.stamp <= stamp);
        self.work_out(count);
        let mut state = self.before(count).filter(|state| state.stamp() <= stamp)?;
        if state.stamp() < stamp {
            state.advance(stamp, None, &self.odometer, self.dimension);
        }
        Some(state)
    }

    fn before(&self, index: usize) -> Option<State> {
        index.checked_sub(1).map(|last| self.entries[last].after).or(self.closed)
    }

    fn work_out(&mut self, count: usize) {
        for index in self.valid..count {
            let before = self.before(index);
            let Entry { stamp, input, after } = &mut self.entries[index];
            *after = before.unwrap_or_else(|| State::new(*stamp));
            after.advance(*stamp, Some(input), &self.odometer, self.dimension);
        }
        self.valid = self.valid.max(count);
    }

    fn insert(&mut self, stamp: Stamp, input: Input) {
        if self.closed.is_some_and(|closed| stamp < closed.stamp()) {
            return;
        }
        // A set comes last of its instant, so that the estimate ends inside it.
        let order = |stamp: Stamp, input: &Input| (stamp, matches!(input, Input::Set(_)));
        let own = order(stamp, &input);
        let mut index = self.entries.partition_point(|it| order(it.stamp, &it.input) <= own);
        let last = index.checked_sub(1).map(|last| &self.entries[last]);
        if own.1 && last.is_some_and(|last| order(last.stamp, &last.input) == own) {
            index -= 1;
            self.entries[index].input = input;
        } else {
            self.entries.insert(index, Entry { stamp, input, after: State::new(stamp) });
        }
        self.valid = self.valid.min(index);
        while self.entries.len() > LEAST_OPEN
            && (self.entries.len() >= MOST_OPEN || self.entries[0].stamp < stamp.plus(-OPEN_FOR))
        {
            self.work_out(1);
            self.closed = self.entries.pop_front().map(|entry| entry.after);
            self.valid -= 1;
        }
    }
}
