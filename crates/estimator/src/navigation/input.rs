//! What a navigator hears.

use nalgebra::{Rotation3, Vector2, Vector3};

use crate::basics::{Mount, PoseBox};
use crate::sensors::odometry::{Odometer, OdometryRow};

/// One message of an attitude or depth sensor, with what no set uses of it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// Its time, its z, and the body's angles, whether they have a bound or not.
    pub row: OdometryRow,
    /// What a gyro measured about the body's x, y and z axes, in rad/s.
    pub rates: Option<[f64; 3]>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Input {
    Sensed(Sensed),
    Fix(Sighted),
    Range(Ranged),
    Set(PoseBox),
}

/// A row or a reading, with its mountings looked up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sensed {
    /// Roll, pitch and the compass.
    pub angles: [Option<f64>; 3],
    pub gyro: Option<Vector3<f64>>,
    /// The z of the depth sensor, and where that sits.
    pub depth: Option<(f64, Vector3<f64>)>,
    /// Only a row has them.
    pub rates: Option<Rates>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rates {
    /// Along the body's axes, or the world's. `None` is a loss of lock.
    pub velocity: Option<Vector3<f64>>,
    pub is_in_world: bool,
    pub lever: Vector3<f64>,
    pub yaw_rate: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Sighted {
    pub position: Vector2<f64>,
    pub lever: Vector3<f64>,
    pub error: f64,
    pub may_be_false: bool,
}

/// The distance to a transponder that said where it was.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ranged {
    pub target: Vector3<f64>,
    pub range: f64,
    pub lever: Vector3<f64>,
    /// The bounds of the range, and of the target's place.
    pub errors: [f64; 2],
    pub may_be_false: bool,
}

impl Sensed {
    pub fn new(row: &OdometryRow, gyro: Option<[f64; 3]>, odometer: &Odometer) -> Self {
        let Mount { offset, rotation: [roll, pitch, yaw] } =
            row.mount.as_deref().copied().unwrap_or(odometer.mount);
        let turned = |velocity: [f64; 3]| match row.is_in_world {
            true => velocity.into(),
            false => Rotation3::from_euler_angles(roll, pitch, yaw) * Vector3::from(velocity),
        };
        let gauge = row.depth_mount.as_ref().map_or(odometer.depth_offset, |mount| mount.offset);
        Self {
            // A yaw that has no bound may be no compass.
            angles: [row.roll, row.pitch, odometer.yaw.and(row.yaw)],
            gyro: gyro.filter(|rates| rates.iter().all(|x| x.is_finite())).map(Into::into),
            depth: odometer.z.and(row.z).map(|z| (z, gauge.into())),
            rates: (!row.is_between).then(|| Rates {
                velocity: row.velocity.map(turned),
                is_in_world: row.is_in_world,
                lever: offset.into(),
                yaw_rate: row.yaw_rate,
            }),
        }
    }
}
