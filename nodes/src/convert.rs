//! Between the engine's types and ROS messages. No conversion rounds a bound.

use enclosure::{Box3, Interval};
use estimator::sensors::odometry::Reckoning;
use estimator::{
    BeaconReading, Detection, ElectricSample, Landmark, Pose, PoseBox, PoseEstimate, Signal, Stamp,
    Step,
};
use r2r::builtin_interfaces::msg::Time;
use r2r::electroloc_msgs::msg;
use r2r::geometry_msgs::msg as geometry;
use r2r::std_msgs::msg::Header;

const NANOSECONDS: i64 = 1_000_000_000;

/// An engine type that has a message. Fields that only the message has are left at their default.
pub trait ToRos<M> {
    /// As that message.
    fn to_ros(&self) -> M;
}

/// A message that has an engine type.
pub trait ToEngine<T> {
    /// As that type.
    fn to_engine(&self) -> T;
}

macro_rules! both_ways {
    ($Engine:ty, $Message:ty, |$value:ident| $to_ros:expr, |$message:ident| $to_engine:expr) => {
        impl ToRos<$Message> for $Engine {
            fn to_ros(&self) -> $Message {
                let $value = self;
                $to_ros
            }
        }

        impl ToEngine<$Engine> for $Message {
            fn to_engine(&self) -> $Engine {
                let $message = self;
                $to_engine
            }
        }
    };
}

both_ways!(
    Stamp,
    Time,
    |stamp| Time {
        sec: stamp.0.div_euclid(NANOSECONDS).clamp(i32::MIN.into(), i32::MAX.into()) as i32,
        nanosec: stamp.0.rem_euclid(NANOSECONDS) as u32,
    },
    |time| Stamp(i64::from(time.sec) * NANOSECONDS + i64::from(time.nanosec))
);

both_ways!(
    Interval,
    msg::Interval,
    |interval| msg::Interval { low: interval.lo(), high: interval.hi() },
    |interval| Interval::new(interval.low, interval.high)
);

both_ways!(
    Box3,
    msg::Box,
    |place| msg::Box { x: place[0].to_ros(), y: place[1].to_ros(), z: place[2].to_ros() },
    |place| Box3([place.x.to_engine(), place.y.to_engine(), place.z.to_engine()])
);

both_ways!(
    PoseBox,
    msg::PoseBox,
    |pose| msg::PoseBox { position: pose.position.to_ros(), yaw: pose.yaw.to_ros() },
    |pose| PoseBox { position: pose.position.to_engine(), yaw: pose.yaw.to_engine() }
);

both_ways!(Pose, Vec<f64>, |pose| [&pose.position[..], &[pose.yaw]].concat(), |pose| Pose {
    position: [pose[0], pose[1], pose[2]],
    yaw: pose[3]
});

both_ways!(
    Landmark,
    msg::Landmark,
    |landmark| msg::Landmark { id: landmark.id.clone(), position: landmark.position.to_ros() },
    |landmark| Landmark { id: landmark.id.clone(), position: landmark.position.to_engine() }
);

both_ways!(
    Step,
    msg::Step,
    |step| msg::Step {
        since: step.from.to_ros(),
        stamp: step.to.to_ros(),
        first: step.first,
        velocity: step.velocity.to_ros(),
        yaw_rate: step.yaw_rate.to_ros(),
        roll: step.tilt[0].to_ros(),
        pitch: step.tilt[1].to_ros(),
        yaw: step.yaw.to_ros(),
        z: step.z.to_ros(),
        ..Default::default()
    },
    |step| Step {
        from: step.since.to_engine(),
        to: step.stamp.to_engine(),
        first: step.first,
        velocity: step.velocity.to_engine(),
        yaw_rate: step.yaw_rate.to_engine(),
        tilt: [step.roll.to_engine(), step.pitch.to_engine()],
        yaw: step.yaw.to_engine(),
        z: step.z.to_engine(),
    }
);

both_ways!(
    Reckoning,
    msg::Reckoning,
    |measured| msg::Reckoning {
        explorer: String::new(),
        since: measured.from.to_ros(),
        stamp: measured.to.to_ros(),
        velocity: measured.velocity.to_vec(),
        yaw_rate: measured.yaw_rate,
        roll: measured.tilt[0],
        pitch: measured.tilt[1],
    },
    |measured| Reckoning::new(
        [measured.since.to_engine(), measured.stamp.to_engine()],
        [0, 1, 2].map(|axis| measured.velocity[axis]),
        measured.yaw_rate,
        [measured.roll, measured.pitch],
    )
);

both_ways!(
    BeaconReading,
    msg::BeaconReading,
    |reading| msg::BeaconReading {
        beacon: String::new(),
        stamp: reading.stamp.to_ros(),
        current: reading.current.to_ros(),
        level: reading.level,
        inner_radius: reading.inner_radius,
        outer_radius: reading.outer_radius,
    },
    |reading| BeaconReading {
        stamp: reading.stamp.to_engine(),
        current: reading.current.to_engine(),
        level: reading.level,
        inner_radius: reading.inner_radius,
        outer_radius: reading.outer_radius,
    }
);

both_ways!(
    Detection,
    msg::Sighting,
    |detection| msg::Sighting {
        explorer: String::new(),
        stamp: detection.stamp.to_ros(),
        rank: detection.rank.unwrap_or_default(),
        detection: msg::Detection {
            range: detection.range,
            bearing: detection.bearing.unwrap_or_default(),
            elevation: detection.elevation.unwrap_or_default(),
            has_bearing: detection.bearing.is_some(),
            has_elevation: detection.elevation.is_some(),
            target: detection.target.clone().unwrap_or_default(),
        },
    },
    |sighting| {
        let seen = &sighting.detection;
        Detection {
            stamp: sighting.stamp.to_engine(),
            range: seen.range,
            bearing: seen.has_bearing.then_some(seen.bearing),
            elevation: seen.has_elevation.then_some(seen.elevation),
            target: Some(seen.target.clone()).filter(|target| !target.is_empty()),
            rank: Some(sighting.rank),
        }
    }
);

both_ways!(
    ElectricSample,
    msg::ExplorerCurrent,
    |sample| {
        let (one_bit, current) = match sample.signal {
            Signal::Current(current) => (false, current),
            Signal::Detected(detected) => (true, f64::from(detected)),
        };
        msg::ExplorerCurrent {
            explorer: String::new(),
            stamp: sample.stamp.to_ros(),
            one_bit,
            current,
        }
    },
    |sample| ElectricSample {
        stamp: sample.stamp.to_engine(),
        signal: if sample.one_bit {
            Signal::Detected(sample.current != 0.0)
        } else {
            Signal::Current(sample.current)
        },
    }
);

both_ways!(
    PoseEstimate,
    msg::Enclosure,
    |pose| msg::Enclosure {
        stamp: pose.stamp.to_ros(),
        bounds: pose.enclosure.to_ros(),
        estimate: pose.estimate.to_ros(),
        travel: pose.travel,
        guaranteed: pose.guaranteed,
        ..Default::default()
    },
    |pose| PoseEstimate {
        stamp: pose.stamp.to_engine(),
        enclosure: pose.bounds.to_engine(),
        estimate: pose.estimate.to_engine(),
        travel: pose.travel,
        guaranteed: pose.guaranteed,
    }
);

/// A header.
pub fn header(stamp: Stamp, frame: &str) -> Header {
    Header { stamp: stamp.to_ros(), frame_id: frame.to_owned() }
}

/// A point.
pub fn point([x, y, z]: [f64; 3]) -> geometry::Point {
    geometry::Point { x, y, z }
}

/// A level pose.
pub fn level_pose(pose: &Pose) -> geometry::Pose {
    tilted_pose(pose, [0.0; 2])
}

/// A pose with this roll and pitch.
pub fn tilted_pose(pose: &Pose, [roll, pitch]: [f64; 2]) -> geometry::Pose {
    let turn = nalgebra::UnitQuaternion::from_euler_angles(roll, pitch, pose.yaw);
    let orientation = geometry::Quaternion { x: turn.i, y: turn.j, z: turn.k, w: turn.w };
    geometry::Pose { position: point(pose.position), orientation }
}

/// The transform that places the frame `child` at `pose` in the header's frame.
pub fn transform(header: Header, child: &str, pose: &Pose) -> geometry::TransformStamped {
    tilted_transform(header, child, pose, [0.0; 2])
}

/// Likewise, with this roll and pitch.
pub fn tilted_transform(
    header: Header,
    child: &str,
    pose: &Pose,
    tilt: [f64; 2],
) -> geometry::TransformStamped {
    let [x, y, z] = pose.position;
    let (translation, rotation) =
        (geometry::Vector3 { x, y, z }, tilted_pose(pose, tilt).orientation);
    let transform = geometry::Transform { translation, rotation };
    geometry::TransformStamped { header, child_frame_id: child.to_owned(), transform }
}

/// A pose that may be unknown is NaN in a message.
impl ToRos<Vec<f64>> for Option<Pose> {
    fn to_ros(&self) -> Vec<f64> {
        self.map_or(vec![f64::NAN; 4], |pose| pose.to_ros())
    }
}

/// The pose of a message, unless it is not known.
pub fn known_pose(numbers: &[f64]) -> Option<Pose> {
    let &[x, y, z, yaw] = numbers else { return None };
    numbers.iter().all(|value| value.is_finite()).then_some(Pose { position: [x, y, z], yaw })
}
