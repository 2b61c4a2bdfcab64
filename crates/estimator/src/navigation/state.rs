//! All that a navigator holds of one instant, and what it tells of that.

use enclosure::{Box3, Interval};
use nalgebra::{Rotation3, Vector3};

use super::filter::Filter;
use super::input::Input;
use super::noise;
use super::reckoner::Reckoner;
use super::truncation::truncated;
use crate::basics::{Dimension, Pose, PoseBox, Stamp, wrap};
use crate::sensors::odometry::Odometer;

/// The variance of a z that nothing has measured, in m².
const UNKNOWN_HEIGHT: f64 = 1e6;

/// How an explorer lies and moves at one instant. Nothing of it is guaranteed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Motion {
    /// Its pose in the odom frame, by dead reckoning alone.
    pub odom: Pose,
    /// Roll and pitch, in radians.
    pub tilt: [f64; 2],
    /// Along the body's axes in m/s, then about them in rad/s.
    pub twist: [f64; 6],
    /// The variance of each.
    pub twist_variance: [f64; 6],
    /// Where it is on the map, once a bounded set has come.
    pub place: Option<Place>,
}

/// A pose on the map.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// It is inside the newest set, give or take the way since.
    pub pose: Pose,
    /// Of x, y, z, roll, pitch and yaw.
    pub covariance: [[f64; 6]; 6],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    reckoner: Reckoner,
    filter: Option<Filter>,
    /// The mean and the variance of z.
    height: (f64, f64),
    /// The newest set, and its time.
    set: (Stamp, Box3),
}

impl State {
    pub fn new(stamp: Stamp) -> Self {
        let (height, set) = ((0.0, UNKNOWN_HEIGHT), (stamp, Box3::ENTIRE));
        Self { reckoner: Reckoner::new(stamp), filter: None, height, set }
    }

    pub fn stamp(&self) -> Stamp {
        self.reckoner.stamp
    }

    pub fn odom(&self) -> Pose {
        self.reckoner.odom
    }

    pub fn forget_place(&mut self) {
        (self.filter, self.set.1) = (None, Box3::ENTIRE);
    }

    pub fn advance(
        &mut self,
        to: Stamp,
        input: Option<&Input>,
        odometer: &Odometer,
        dimension: Dimension,
    ) {
        let sensed =
            input.and_then(|one| if let Input::Sensed(it) = one { Some(it) } else { None });
        let stride = self.reckoner.advance(to, sensed, odometer);
        self.filter.iter_mut().for_each(|filter| filter.advance(&stride, odometer));
        let speed = self.reckoner.body_velocity().norm();
        self.height.0 += stride.way.z;
        self.height.1 += noise::height(odometer, speed, stride.has_lock) * stride.seconds;
        match input {
            Some(Input::Sensed(sensed)) => {
                sensed.depth.inspect(|&(z, lever)| self.take_depth(z, lever, odometer));
            }
            Some(Input::Fix(fix)) => {
                let reach = self.reckoner.reach(fix.lever);
                self.filter.iter_mut().for_each(|filter| filter.take_fix(fix, reach));
            }
            Some(Input::Range(ranged)) => {
                let reach = self.reckoner.attitude() * ranged.lever;
                let rise = self.height.0 + reach.z - ranged.target.z;
                let rise =
                    if dimension == Dimension::Two { (0.0, 0.0) } else { (rise, self.height.1) };
                self.filter
                    .iter_mut()
                    .for_each(|filter| filter.take_range(ranged, reach.xy(), rise));
            }
            Some(Input::Set(set)) => self.take_set(set, odometer),
            None => {}
        }
    }

    fn take_depth(&mut self, z: f64, lever: Vector3<f64>, odometer: &Odometer) {
        let bound = odometer.z.unwrap_or_default().enclose(z);
        let ((mean, variance), error) = (self.height, noise::within(bound));
        let share = variance / (variance + error);
        let origin = bound - (self.reckoner.attitude() * lever).z;
        self.height = (origin.clamp(mean + (origin.mid() - mean) * share), error * share);
    }

    fn take_set(&mut self, set: &PoseBox, odometer: &Odometer) {
        let Reckoner { angles: [.., yaw], was_ever_locked, has_heading, .. } = self.reckoner;
        // Until a compass has spoken, the reckoned yaw is not yet along its axes.
        let is_oriented = has_heading || odometer.yaw.is_none();
        let is_bounded = set.position[..2].iter().all(|axis| axis.is_bounded());
        match &mut self.filter {
            Some(filter) => filter.take_set(set, yaw),
            None if is_bounded && is_oriented => {
                self.filter = Some(Filter::new(set, yaw, odometer, was_ever_locked));
            }
            None => {}
        }
        let ((mean, variance), z) = (self.height, set.position[2]);
        let anew = (z.clamp(mean), noise::within(z).min(UNKNOWN_HEIGHT));
        self.height = truncated(mean, variance, z).unwrap_or(anew);
        self.set = (self.stamp(), set.position);
    }

    pub fn motion(&self, odometer: &Odometer, dimension: Dimension) -> Motion {
        let Reckoner { angles: [roll, pitch, yaw], mut odom, spin, .. } = self.reckoner;
        let (attitude, mut velocity) = (self.reckoner.attitude(), self.reckoner.body_velocity());
        let mut added = 0.0;
        if let Some(filter) = &self.filter {
            let reckoned = attitude * velocity;
            let (plan, variance) = filter.velocity(reckoned.xy(), yaw);
            added = variance;
            let on_map = Rotation3::new(Vector3::z() * filter.turn()) * attitude;
            velocity = on_map.inverse() * plan.push(reckoned.z);
        }
        if dimension == Dimension::Two {
            odom.position[2] = 0.0;
        }
        let variance = |axis: usize| match axis {
            0..3 => noise::velocity(odometer, axis, velocity.norm()) + added,
            _ => noise::rate(odometer),
        };
        Motion {
            odom,
            tilt: [roll, pitch],
            twist: [velocity.x, velocity.y, velocity.z, spin.x, spin.y, spin.z],
            twist_variance: std::array::from_fn(variance),
            place: self.filter.as_ref().and_then(|it| self.place(it, odometer, dimension)),
        }
    }

    fn place(&self, filter: &Filter, odometer: &Odometer, dimension: Dimension) -> Option<Place> {
        let (since, set) = self.set;
        let speed = noise::top_speed(odometer).max(self.reckoner.body_velocity().norm());
        let reachable = dimension.flatten(set.inflate(speed * self.stamp().seconds_since(since)));
        let guess: [f64; 3] = filter.position().push(self.height.0).into();
        let position = std::array::from_fn(|axis| Interval::clamp(reachable[axis], guess[axis]));
        let pose = Pose { position, yaw: wrap(self.reckoner.angles[2] + filter.turn()) };
        let (mut covariance, own) = ([[0.0; 6]; 6], filter.pose_covariance());
        for (row, first) in [0, 1, 5].into_iter().enumerate() {
            for (column, second) in [0, 1, 5].into_iter().enumerate() {
                covariance[first][second] = own[(row, column)];
            }
        }
        covariance[2][2] = if dimension == Dimension::Two { 0.0 } else { self.height.1 };
        for (axis, bound) in (3..).zip([odometer.roll, odometer.pitch, odometer.yaw]) {
            covariance[axis][axis] += noise::even(bound.unwrap_or_default().abs);
        }
        let is_finite = guess.iter().chain(covariance.iter().flatten()).all(|x| x.is_finite());
        is_finite.then_some(Place { pose, covariance })
    }
}
