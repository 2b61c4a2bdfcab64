//! A step with more to it than bounds on rates in the level frame.

use enclosure::{Box3, Interval};

use super::step::Step;
use crate::basics::{Burst, Frame, Motion, Rejection, Stamp};
use crate::timeline::{Arm, Extras, Stride};

/// The motion between two rows or readings, with all that the solver can use of it: a speed limit,
/// a velocity along the world's axes, a lever arm, or its part of a track that drifts.
#[derive(Clone, Debug, PartialEq)]
pub struct Leg {
    /// Says less than the rest, and is as true.
    pub step: Step,
    pub(super) motion: Motion,
    pub(super) extras: Extras,
    pub(super) is_between: bool,
}

/// The first of a leg's numbers is the sum of these.
const BETWEEN: u32 = 1;
const WORLD: u32 = 2;
const ANY_WAY: u32 = 4;
const ARM: u32 = 8;
const STRIDE: u32 = 16;
const LOCKED: u32 = 32;
const GYRO: u32 = 64;

impl Leg {
    /// With no reading at its end.
    pub(super) fn new([from, to]: [Stamp; 2], motion: Motion) -> Self {
        let (Motion { yaw_rate, tilt, .. }, none) = (motion, Interval::ENTIRE);
        let [across, up, wobble] = motion.burst.sizes();
        let unless = |burst: f64, rate: Interval| if burst > 0.0 { none } else { rate };
        let [forward, left, rise] = motion.velocity_in(Frame::Level).0;
        let velocity = Box3([unless(across, forward), unless(across, left), unless(up, rise)]);
        let yaw_rate = unless(wobble, yaw_rate);
        let step = Step { from, to, first: false, velocity, yaw_rate, tilt, yaw: none, z: none };
        Self { step, motion, extras: Extras::default(), is_between: false }
    }

    /// Whether it ends at a reading of attitude or depth, which gets no pose in the results.
    pub fn is_between(&self) -> bool {
        self.is_between
    }

    /// Whether no velocity was measured: the lock was lost, or rows were.
    pub fn is_bridged(&self) -> bool {
        self.motion.frame == Frame::Any
    }

    /// With lock, on a track that drifts: the dead-reckoned velocity east and north, and how fast
    /// its error may grow, all in m/s.
    pub fn reckoned(&self) -> Option<([f64; 2], f64)> {
        let stride = self.extras.stride.filter(|stride| stride.is_locked)?;
        Some((stride.rate, stride.allowance))
    }

    /// Whether its step says all that it does.
    pub(super) fn is_plain(&self) -> bool {
        self.motion == self.step.motion() && self.extras == Extras::default() && !self.is_between
    }

    /// All but its step, for storing. `docs/reference/journal.md` gives their order.
    pub fn numbers(&self) -> Vec<f64> {
        let (Motion { velocity, yaw_rate, frame, burst, .. }, extras) = (self.motion, self.extras);
        let flags = [
            (BETWEEN, self.is_between),
            (WORLD, frame == Frame::World),
            (ANY_WAY, frame == Frame::Any),
            (ARM, extras.arm.is_some()),
            (STRIDE, extras.stride.is_some()),
            (LOCKED, extras.stride.is_some_and(|stride| stride.is_locked)),
            (GYRO, extras.gyro.is_some()),
        ];
        let ends = |interval: Interval| [interval.lo(), interval.hi()];
        let mut numbers =
            vec![flags.iter().filter(|flag| flag.1).map(|flag| f64::from(flag.0)).sum()];
        numbers
            .extend(velocity.0.into_iter().chain([yaw_rate]).flat_map(ends).chain(burst.sizes()));
        if let Some(Arm { offset, velocity }) = extras.arm {
            numbers.extend(offset.into_iter().chain(velocity.0.into_iter().flat_map(ends)));
        }
        if let Some(Stride { rate: [x, y], allowance, bend, heading, .. }) = extras.stride {
            numbers.extend([x, y, allowance, bend, heading.unwrap_or(f64::NAN)]);
        }
        numbers.extend(extras.gyro.into_iter().flat_map(ends));
        numbers
    }

    /// From a step and [`Self::numbers`], unless those are too few.
    pub fn from_numbers(step: Step, numbers: &[f64]) -> Option<Self> {
        let mut rest = Numbers(numbers);
        let [flags] = rest.take()?;
        let has = |flag: u32| flags as u32 & flag != 0;
        let frame = match (has(WORLD), has(ANY_WAY)) {
            (true, _) => Frame::World,
            (_, true) => Frame::Any,
            _ => Frame::Level,
        };
        let (velocity, yaw_rate, burst) =
            (rest.rates()?, rest.interval()?, Burst::new(rest.take()?));
        let motion = Motion { velocity, yaw_rate, tilt: step.tilt, frame, burst };
        let mut extras = Extras::default();
        if has(ARM) {
            extras.arm = Some(Arm { offset: rest.take()?, velocity: rest.rates()? });
        }
        if has(STRIDE) {
            let [x, y, allowance, bend, heading] = rest.take()?;
            let (is_locked, heading) = (has(LOCKED), Some(heading).filter(|yaw| yaw.is_finite()));
            extras.stride = Some(Stride { rate: [x, y], is_locked, allowance, bend, heading });
        }
        if has(GYRO) {
            extras.gyro = Some(rest.interval()?);
        }
        Some(Self { step, motion, extras, is_between: has(BETWEEN) })
    }

    pub(super) fn check(&self) -> Result<(), Rejection> {
        let Self { motion, extras: Extras { arm, stride, gyro }, .. } = self;
        let is_possible = !motion.velocity.is_empty()
            && !motion.yaw_rate.is_empty()
            && motion.burst.sizes().iter().all(|&size| size >= 0.0)
            && gyro.is_none_or(|gyro| !gyro.is_empty())
            && stride.is_none_or(|Stride { rate, allowance, bend, .. }| {
                rate.iter().all(|x| x.is_finite()) && allowance >= 0.0 && bend >= 0.0
            })
            && arm.is_none_or(|arm| {
                !arm.velocity.is_empty() && arm.offset.iter().all(|x| x.is_finite())
            });
        self.step.check().and(Rejection::unless(is_possible, "a bound is empty"))
    }
}

impl From<Step> for Leg {
    fn from(step: Step) -> Self {
        Self { step, motion: step.motion(), extras: Extras::default(), is_between: false }
    }
}

struct Numbers<'a>(&'a [f64]);

impl Numbers<'_> {
    fn take<const N: usize>(&mut self) -> Option<[f64; N]> {
        let (first, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(*first)
    }

    fn interval(&mut self) -> Option<Interval> {
        self.take().map(|[low, high]| Interval::new(low, high))
    }

    fn rates(&mut self) -> Option<Box3> {
        Some(Box3([self.interval()?, self.interval()?, self.interval()?]))
    }
}
