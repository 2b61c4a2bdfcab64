//! The estimate as the standard messages. No covariance in them is a guarantee.

use estimator::engine::Origin;
use estimator::navigation::{Motion, Place};
use r2r::geometry_msgs::msg::{PoseWithCovariance, Twist, TwistWithCovariance, Vector3};
use r2r::nav_msgs::msg::Odometry;
use r2r::sensor_msgs::msg::{NavSatFix, NavSatStatus};
use r2r::std_msgs::msg::Header;

use crate::convert::tilted_pose;

/// Many tools invert a covariance, so no variance is less than this.
const LEAST_VARIANCE: f64 = 1e-9;

fn row_major<const N: usize>(entry: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let floored = |row, column| match row == column {
        true => entry(row, column).max(LEAST_VARIANCE),
        false => entry(row, column),
    };
    (0..N * N).map(|index| floored(index / N, index % N)).collect()
}

pub fn odometry(header: Header, base: &str, motion: &Motion, place: &Place) -> Odometry {
    let [x, y, z, roll, pitch, yaw] = motion.twist;
    let twist =
        Twist { linear: Vector3 { x, y, z }, angular: Vector3 { x: roll, y: pitch, z: yaw } };
    let variance = |row, column| if row == column { motion.twist_variance[row] } else { 0.0 };
    Odometry {
        header,
        child_frame_id: base.to_owned(),
        pose: PoseWithCovariance {
            pose: tilted_pose(&place.pose, motion.tilt),
            covariance: row_major::<6>(|row, column| place.covariance[row][column]),
        },
        twist: TwistWithCovariance { twist, covariance: row_major::<6>(variance) },
    }
}

/// Its altitude is NaN: the mission does not say how high its z of zero is above the ellipsoid.
pub fn fix(header: Header, origin: &Origin, place: &Place) -> Option<NavSatFix> {
    let [x, y, _] = place.pose.position;
    let [latitude, longitude] = origin.lat_lon([x, y])?;
    Some(NavSatFix {
        header,
        status: NavSatStatus { status: NavSatStatus::STATUS_FIX as i8, service: 0 },
        latitude,
        longitude,
        altitude: f64::NAN,
        position_covariance: row_major::<3>(|row, column| place.covariance[row][column]),
        position_covariance_type: NavSatFix::COVARIANCE_TYPE_APPROXIMATED as u8,
    })
}
