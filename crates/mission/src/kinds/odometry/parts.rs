//! The types of message that odometry takes, and the parts that they have in common.

use super::watch::is_world_frame;
use super::{Form, Odometry, Role};
use crate::axes::Axes;
use crate::ros::attitude::{from_quaternion, is_measured};
use crate::ros::types::{self, Covariance, Dvl, FluidPressure, Header, Imu, Stamped, Twist};
use crate::ros::{Counts, Decoded, cdr, is_finite};

pub(super) const ODOMETRY: &str = "nav_msgs/msg/Odometry";
pub(super) const IMU: &str = "sensor_msgs/msg/Imu";
pub(super) const PRESSURE: &str = "sensor_msgs/msg/FluidPressure";
pub(super) const POINT: &str = "geometry_msgs/msg/PointStamped";
const TWIST: &str = "geometry_msgs/msg/TwistStamped";
const TWIST_COVARIANCE: &str = "geometry_msgs/msg/TwistWithCovarianceStamped";
const DVL: &str = "marine_acoustic_msgs/msg/Dvl";
const POSE: &str = "geometry_msgs/msg/PoseStamped";
const POSE_COVARIANCE: &str = "geometry_msgs/msg/PoseWithCovarianceStamped";
const QUATERNION: &str = "geometry_msgs/msg/QuaternionStamped";

/// The frame of a replayed row, whose twist holds until the next whatever the mission says of the
/// log that it came from. As the child frame too, it says that the twist is along the world's axes.
pub(super) const REPLAYED: &str = "electroloc_replay";

/// The first is the one that is written.
pub(super) fn types(stream: &Odometry, role: Role) -> &'static [&'static str] {
    match (role, stream.form) {
        (Role::Attitude, _) if stream.is_of_0_1 => &[IMU],
        (Role::Attitude, _) => &[IMU, QUATERNION, POSE, POSE_COVARIANCE, ODOMETRY],
        (Role::Depth, _) if stream.gauge.density.is_some() => &[PRESSURE],
        (Role::Depth, _) => &[POINT, POSE, POSE_COVARIANCE, ODOMETRY, PRESSURE],
        (Role::Motion, _) if stream.is_of_0_1 => &[ODOMETRY, TWIST, TWIST_COVARIANCE],
        (Role::Motion, None) => &[ODOMETRY, TWIST, TWIST_COVARIANCE, DVL, POSE, POSE_COVARIANCE],
        (Role::Motion, Some(Form::Poses)) => &[ODOMETRY, POSE, POSE_COVARIANCE],
        (Role::Motion, Some(_)) => &[ODOMETRY, TWIST, TWIST_COVARIANCE, DVL],
    }
}

/// The parts that a message of any of these types may have.
#[derive(Default)]
pub(super) struct Parts {
    pub header: Header,
    /// Of an `Odometry`.
    pub child: Option<String>,
    pub position: Option<[f64; 3]>,
    pub orientation: Option<[f64; 4]>,
    /// Of x, y, z, roll, pitch and yaw.
    pub variances: [f64; 6],
    pub twist: Option<(Twist, [f64; 6])>,
    pub gyro: Option<[f64; 3]>,
    pub dvl: Option<Dvl>,
    pub pressure: Option<f64>,
}

pub(super) fn diagonal<const N: usize>(covariance: &Covariance<N>) -> [f64; N] {
    std::array::from_fn(|axis| covariance[axis][axis])
}

impl Parts {
    pub fn decode(type_name: &'static str, bytes: &[u8]) -> Decoded<Self> {
        fn with<T: serde::de::DeserializeOwned>(
            bytes: &[u8],
            fill: impl FnOnce(&mut Parts, T),
        ) -> Decoded<Parts> {
            let Stamped { header, body } = cdr::decode::<Stamped<T>>(bytes)?;
            let mut parts = Parts { header, ..Parts::default() };
            fill(&mut parts, body);
            Ok(parts)
        }
        match type_name {
            ODOMETRY => with(bytes, |parts, body: types::Odometry| {
                (parts.position, parts.orientation) = (Some(body.position), Some(body.orientation));
                parts.variances = diagonal(&body.pose_covariance);
                parts.twist = Some((body.twist, diagonal(&body.twist_covariance)));
                parts.child = Some(body.child_frame_id);
            }),
            TWIST => with(bytes, |parts, twist| parts.twist = Some((twist, [0.0; 6]))),
            TWIST_COVARIANCE => with(bytes, |parts, (twist, covariance): (_, Covariance<6>)| {
                parts.twist = Some((twist, diagonal(&covariance)));
            }),
            DVL => with(bytes, |parts, dvl| parts.dvl = Some(dvl)),
            POSE => with(bytes, |parts, (position, orientation)| {
                (parts.position, parts.orientation) = (Some(position), Some(orientation));
            }),
            POSE_COVARIANCE => with(bytes, |parts, (position, orientation, covariance)| {
                (parts.position, parts.orientation) = (Some(position), Some(orientation));
                parts.variances = diagonal::<6>(&covariance);
            }),
            IMU => with(bytes, |parts, imu: Imu| {
                // By that type's convention, -1 in the first element means no such reading at all.
                let (variances, (rates, covariance)) =
                    (diagonal(&imu.orientation_covariance), imu.rates[0]);
                parts.orientation =
                    Some(if variances[0] == -1.0 { [0.0; 4] } else { imu.orientation });
                parts.variances[3..].copy_from_slice(&variances);
                parts.gyro = Some(rates).filter(|_| covariance[0][0] != -1.0);
            }),
            QUATERNION => with(bytes, |parts, quaternion| parts.orientation = Some(quaternion)),
            POINT => with(bytes, |parts, point| parts.position = Some(point)),
            _ => {
                with(bytes, |parts, body: FluidPressure| parts.pressure = Some(body.fluid_pressure))
            }
        }
    }

    pub fn ids(&self) -> [&str; 2] {
        [&self.header.frame_id, self.child.as_deref().unwrap_or_default()]
    }

    /// The frame of the sensor, if the message names it.
    pub fn sensor_frame(&self) -> Option<&str> {
        let is_pose = self.position.is_some() && self.orientation.is_some();
        let frame = match self.ids() {
            // Some DVL drivers name themselves in the header of an `Odometry`, and no child.
            [frame, ""] if !is_pose || self.child.is_some() => frame,
            [_, child] => child,
        };
        Some(frame).filter(|frame| *frame != REPLAYED && !is_world_frame(frame))
    }

    pub fn z(&self, axes: Axes, counts: &mut Counts) -> Option<f64> {
        let z = axes.of_world(self.position?)[2];
        counts.reading_missing += u64::from(!is_finite(z));
        Some(z).filter(|&z| is_finite(z) && is_measured(self.variances[2]))
    }
}

/// Each by the name of the column that would hold it.
pub(crate) type Values = Vec<(&'static str, f64)>;

/// The header, the child frame and the values of a message of any of these types.
pub(crate) fn values_of(
    type_name: &str,
    bytes: &[u8],
) -> Decoded<(Header, Option<String>, Values)> {
    const ALL: &[&str] = &[
        ODOMETRY,
        TWIST,
        TWIST_COVARIANCE,
        DVL,
        POSE,
        POSE_COVARIANCE,
        IMU,
        QUATERNION,
        POINT,
        PRESSURE,
    ];
    let parts = Parts::decode(types::among(ALL, type_name)?, bytes)?;
    let mut values = Vec::new();
    let velocity = parts.twist.map(|(twist, _)| twist.linear);
    let velocity = velocity.or(parts.dvl.as_ref().map(|dvl| dvl.velocity));
    values.extend(velocity.into_iter().flat_map(|xyz| ["vx", "vy", "vz"].into_iter().zip(xyz)));
    values.extend(parts.position.into_iter().flat_map(|xyz| ["x", "y", "z"].into_iter().zip(xyz)));
    values.extend(parts.twist.map(|(twist, _)| ("yaw_rate", twist.angular[2])));
    values.extend(parts.pressure.map(|pascals| ("pressure", pascals)));
    if let Some(quaternion) = parts.orientation {
        let variances = [3, 4, 5].map(|axis| parts.variances[axis]);
        let angles = from_quaternion(quaternion, variances, &mut Counts::default());
        let named = ["roll", "pitch", "yaw"].into_iter().zip(angles);
        values.extend(named.filter_map(|(name, angle)| Some((name, angle?))));
    }
    Ok((parts.header, parts.child, values))
}
