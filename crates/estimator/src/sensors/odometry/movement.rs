//! What the odometry stage, and an operator, tell the solver.

use super::leg::Leg;
use super::reckoning::Reckoning;
use super::step::Step;
use crate::basics::{PoseBox, Stamp};

/// One input about an explorer's motion.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Movement {
    /// It moved. A step that was already given is harmless, and the steps to and from a late row
    /// replace the one that spanned it.
    Step(Step),
    /// Likewise, with more than a step can say.
    Leg(Box<Leg>),
    /// A step as it was measured, before or after that step. No set depends on it.
    Reckoning(Reckoning),
    /// It stands still from this time on.
    Halt(Stamp),
    /// An operator places it: what was known of its pose before no longer counts.
    Placement(Stamp, PoseBox),
    /// Asks where the point at this offset in the body frame was at this time. The answer is among
    /// the trajectory's [`marks`](crate::engine::Trajectory::marks).
    Mark(Stamp, [f64; 3]),
}

impl Movement {
    /// The step of a step or a leg.
    pub fn step(&self) -> Option<&Step> {
        match self {
            Self::Step(step) => Some(step),
            Self::Leg(leg) => Some(&leg.step),
            _ => None,
        }
    }

    /// Likewise, to change its `first`, or to make a hole of it by setting its `from` to its `to`.
    pub fn step_mut(&mut self) -> Option<&mut Step> {
        match self {
            Self::Step(step) => Some(step),
            Self::Leg(leg) => Some(&mut leg.step),
            _ => None,
        }
    }

    /// Whether it ends at an odometry row, and so gets a pose in the results.
    pub fn is_row(&self) -> bool {
        match self {
            Self::Leg(leg) => !leg.is_between(),
            other => other.step().is_some(),
        }
    }

    /// A step as a mission that is cut at these rows has it: none outside them, and a first row at
    /// its start.
    pub(crate) fn clipped(&self, [first, last]: [Option<Stamp>; 2]) -> Option<Self> {
        let step = self.step()?;
        let is_cut = |row: Stamp| step.to < row || (step.from < row && row < step.to);
        if first.is_some_and(is_cut) || last.is_some_and(|row| row < step.to) {
            return None;
        }
        let mut clipped = self.clone();
        if let Some(step) = clipped.step_mut().filter(|it| Some(it.to) == first && it.from < it.to)
        {
            (step.from, step.first) = (step.to, true);
        }
        Some(clipped)
    }

    /// When it was complete.
    pub(super) fn stamp(&self) -> Stamp {
        match *self {
            Self::Step(Step { to, .. }) | Self::Reckoning(Reckoning { to, .. }) => to,
            Self::Leg(ref leg) => leg.step.to,
            Self::Halt(stamp) | Self::Placement(stamp, _) | Self::Mark(stamp, _) => stamp,
        }
    }
}

impl From<Leg> for Movement {
    fn from(leg: Leg) -> Self {
        if leg.is_plain() { Self::Step(leg.step) } else { Self::Leg(Box::new(leg)) }
    }
}
