//! What one row or message says, and what it is read against.

use std::sync::Arc;

use enclosure::Interval;
use estimator::engine::Model;
use estimator::sensors::odometry::{Odometer, OdometryRow};
use estimator::{Dimension, Mount};

use super::lock::Signs;
use super::poses::SensorPose;
use super::{Form, Odometry};
use crate::ros::attitude::{to_quaternion, turned};

/// One row of a file or one message, in the axes of REP 103.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Report {
    /// Its readings, and its rates as they were logged.
    pub row: OdometryRow,
    pub signs: Signs,
    /// It is there for another reading: its velocity or its position is left empty.
    pub is_sparse: bool,
    /// Likewise for its yaw rate.
    pub rate_is_sparse: bool,
    /// Its source has no yaw rate at all, which then reads as zero.
    pub has_no_gyro: bool,
    /// Most rows of a file have none, and stay small.
    pub pose: Option<Box<SensorPose>>,
    pub rates: Rates,
}

impl From<OdometryRow> for Report {
    fn from(row: OdometryRow) -> Self {
        Self { row, ..Self::default() }
    }
}

/// Where the rates that hold from a report until the next are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Rates {
    #[default]
    Own,
    OfTheNext,
    BetweenPoses,
}

/// A stream with what the model says of it.
#[derive(Clone, Debug)]
pub(super) struct Setup {
    pub stream: Odometry,
    pub odometer: Odometer,
    pub dimension: Dimension,
    pub clock_offset: f64,
    /// Where the start and the arena allow the first z to be.
    pub first_z: Interval,
}

impl Setup {
    pub fn new(stream: &Odometry, model: &Model) -> Self {
        let (world, explorer) = (&model.world, &model.world.explorers[stream.owner.number]);
        Self {
            stream: stream.clone(),
            odometer: stream.odometer(model),
            dimension: world.dimension,
            clock_offset: explorer.clock_offset,
            first_z: explorer.start.position[2].intersect(world.arena[2]),
        }
    }

    pub fn uses_vz(&self) -> bool {
        self.odometer.uses_vz(self.dimension)
    }

    /// Whether a row's vz is used. `/tf_static` may tilt its sensor where the mission does not.
    pub fn uses_vz_of(&self, row: &OdometryRow) -> bool {
        let mut odometer = self.odometer;
        odometer.mount = self.mount(row);
        odometer.uses_vz(self.dimension)
    }

    pub fn uses_z(&self) -> bool {
        self.odometer.z.is_some() && self.dimension == Dimension::Three
    }

    pub fn in_world(&self) -> bool {
        self.stream.in_world == Some(true)
    }

    pub fn rates(&self, form: Form) -> Rates {
        match form {
            Form::Poses => Rates::BetweenPoses,
            Form::Velocities if self.stream.holds_before == Some(true) => Rates::OfTheNext,
            _ => Rates::Own,
        }
    }

    /// The velocity sensor of a row.
    pub fn mount(&self, row: &OdometryRow) -> Mount {
        row.mount.as_deref().copied().unwrap_or(self.odometer.mount)
    }

    /// Says that a row's z is that of the velocity sensor, unless the mission places the depth.
    pub fn place_depth_at_sensor(&self, row: &mut OdometryRow) {
        let mount = self.mount(row);
        if row.z.is_some() && self.stream.depth_offset.is_none() && mount.offset != [0.0; 3] {
            row.depth_mount = row.mount.clone().or_else(|| Some(Arc::new(mount)));
        }
    }

    /// By how much each axis of a measured velocity may be off; zero where it has no bound.
    pub fn allowance(&self, velocity: [f64; 3]) -> [f64; 3] {
        std::array::from_fn(|axis| {
            let bound = self.odometer.velocity[axis];
            if bound.abs.is_finite() { bound.abs + bound.rel * velocity[axis].abs() } else { 0.0 }
        })
    }
}

/// The rate about the body's z axis, of an angular velocity along a sensor's axes.
pub(super) fn body_rate(angular: [f64; 3], mount: &Mount) -> f64 {
    match mount.rotation {
        [0.0, 0.0, _] => angular[2],
        rotation => turned(to_quaternion(rotation.map(Some)), angular)[2],
    }
}

pub(super) fn length([x, y, z]: [f64; 3]) -> f64 {
    (x * x + y * y + z * z).sqrt()
}

pub(super) fn difference(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    std::array::from_fn(|axis| a[axis] - b[axis])
}

/// An angle in `[-π, π]`.
pub(super) fn wrapped(angle: f64) -> f64 {
    use std::f64::consts::TAU;
    angle - TAU * (angle / TAU).round()
}
