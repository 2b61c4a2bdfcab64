//! A batch from the link, in the engine's terms.

use std::time::Instant;

use estimator::engine::{Measurement, Model};
use estimator::sensors::odometry::Movement;
use estimator::{Pose, Stamp};
use nodes::convert::{ToEngine, ToRos, known_pose};
use nodes::kinds::{self, Roster};
use r2r::electroloc_msgs::msg::{Reckonings, Records};

pub struct Batch {
    pub arrived: Instant,
    pub session: u64,
    pub heard: u64,
    pub measurements: Vec<Measurement>,
    /// Where explorers were in their odom frames.
    pub odom_poses: Vec<(usize, Stamp, Pose)>,
}

impl Batch {
    /// Of measurements that came by no link.
    pub fn of(measurements: Vec<Measurement>) -> Self {
        Self { arrived: Instant::now(), session: 0, heard: 0, measurements, odom_poses: Vec::new() }
    }

    pub fn unpack(records: &Records, model: &Model, roster: &mut Roster) -> Self {
        let message = &records.batch;
        let mut measurements = kinds::unpack(message, roster);
        let odom_poses = message.steps.iter().filter_map(|step| {
            Some((
                roster.index_of(&step.explorer)?,
                step.stamp.to_engine(),
                step.odom_pose.to_engine(),
            ))
        });
        let mut odom_poses = Vec::from_iter(odom_poses);
        for (record, measurement) in kinds::unpack_records(records, model, roster) {
            if let Measurement::Odometry(explorer, movement) = &measurement
                && movement.is_row()
                && record.odom_pose.len() == 4
            {
                odom_poses.push((*explorer, measurement.stamp(), record.odom_pose.to_engine()));
            }
            measurements.push(measurement);
        }
        let (session, heard) = (message.session, message.heard);
        Self { session, heard, odom_poses, ..Self::of(measurements) }
    }

    /// The pose that came with an explorer's row, if it is known.
    pub fn pose_at(poses: &[(usize, Stamp, Pose)], explorer: usize, stamp: Stamp) -> Option<Pose> {
        let found = poses.iter().find(|one| (one.0, one.1) == (explorer, stamp));
        found.and_then(|one| known_pose(&one.2.to_ros()))
    }
}

/// Those of strangers are left out; their steps are counted.
pub fn reckonings(message: &Reckonings, roster: &Roster) -> Vec<Measurement> {
    let known = message.reckonings.iter().filter_map(|one| {
        Some(Measurement::Odometry(
            roster.index_of(&one.explorer)?,
            Movement::Reckoning(one.to_engine()),
        ))
    });
    known.collect()
}

/// A reckoning only goes with a step, and is not counted as a measurement.
pub fn is_reckoning(measurement: &Measurement) -> bool {
    matches!(measurement, Measurement::Odometry(_, Movement::Reckoning(_)))
}
