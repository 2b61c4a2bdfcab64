//! Each explorer's pose, path and map-to-odom transform. All three follow the point estimate,
//! which has no guarantee: that of its odometry node, or the solver's while that node is not heard.

use std::collections::VecDeque;

use anyhow::Result;
use estimator::engine::Model;
use estimator::{Pose, PoseBox, PoseEstimate, Stamp};
use nodes::convert::{ToEngine, ToRos, header, known_pose, level_pose, tilted_pose, transform};
use nodes::setup::{self, Served};
use nodes::{Node, Output, qos};
use r2r::electroloc_msgs::msg::{Enclosure, Estimate};
use r2r::geometry_msgs::msg::PoseStamped;
use r2r::nav_msgs::msg::Path;
use r2r::std_msgs::msg::Header;
use r2r::tf2_msgs::msg::TFMessage;

use crate::Event;

/// The poses of a path are at least this many seconds apart.
const PATH_STEP: f64 = 1.0;
/// A source of poses that is this many seconds behind the other has fallen silent.
const SILENCE: f64 = 1.0;

#[derive(Default)]
pub struct Trail {
    pub newest: Option<PoseEstimate>,
    /// The newest point estimate, once the explorer has been anywhere.
    pub place: Option<Pose>,
    /// The last union that the solver sent, which may be a little older than `newest`.
    pub pieces: Vec<PoseBox>,
    /// Where the odom frame is on the map by the odometry node's estimate, and when that was.
    correction: Option<(Stamp, Pose)>,
    tilt: [f64; 2],
    /// The pose and the transform that have not been published yet.
    owed_pose: Option<(Stamp, Pose)>,
    owed_frame: Option<(Stamp, Pose)>,
    /// The time of the last transform.
    placed: Option<Stamp>,
    path: VecDeque<(Stamp, Pose)>,
    path_changed: bool,
}

impl Trail {
    /// tf2 warns of a second transform at one time, so a narrowed row sends none.
    fn place_frame(&mut self, stamp: Stamp, frame: Pose) {
        if self.placed < Some(stamp) && self.owed_frame.is_none_or(|owed| owed.0 <= stamp) {
            self.owed_frame = Some((stamp, frame));
        }
    }

    /// The point estimate of a row, inside its box. `None` if nothing says where the explorer is.
    fn estimate(&self, row: &PoseEstimate, odom: Option<Pose>) -> Option<Pose> {
        let recent = self.correction.filter(|(stamp, _)| stamp.plus(SILENCE) >= row.stamp);
        let Some(((_, frame), odom)) = recent.zip(odom) else {
            return known_pose(&row.estimate.to_ros());
        };
        let (pose, PoseBox { position, yaw }) = (on_map(&frame, &odom), row.enclosure);
        let position = std::array::from_fn(|axis| position[axis].clamp(pose.position[axis]));
        let headings = if yaw.is_bounded() { yaw.turned_toward(pose.yaw) } else { yaw };
        Some(Pose { position, yaw: headings.clamp(pose.yaw) })
    }
}

struct Outputs {
    pose: Output<PoseStamped>,
    path: Output<Path>,
    odom_frame: String,
}

pub struct Trails {
    pub trails: Vec<Trail>,
    outputs: Vec<Outputs>,
    tf: Option<Output<TFMessage>>,
    tolerance: f64,
    path_length: usize,
}

impl Trails {
    pub fn new(node: &mut Node<Event>, model: &Model) -> Result<Self> {
        let names = Vec::from_iter(model.world.explorers.iter().map(|explorer| &*explorer.name));
        let parameters = &mut node.parameters;
        let served = Served::whole_team(parameters, model)?;
        let odom_frames = setup::odom_frames(parameters, &names)?;
        let publish_tf = parameters.flag("publish_tf", true, "Publish map to odom on /tf")?;
        let about = "How far map to odom is post-dated, so that it can be used at once (s)";
        let tolerance = parameters.number("transform_tolerance", 0.2, about)?;
        let path_length =
            parameters.count("path_length", 600, 1, "The most poses in a path, one a second")?;
        let outputs = names.iter().zip(odom_frames).map(|(name, odom_frame)| {
            let topic = |leaf| served.topic(name, leaf);
            let pose = node.publisher(&topic("pose"), qos::STREAM)?;
            Ok(Outputs { pose, path: node.publisher(&topic("path"), qos::LATCHED)?, odom_frame })
        });
        let outputs = outputs.collect::<Result<_>>()?;
        let tf = publish_tf.then(|| node.publisher("/tf", qos::STREAM)).transpose()?;
        let trails = names.iter().map(|_| Trail::default()).collect();
        Ok(Self { trails, outputs, tf, tolerance, path_length })
    }

    pub fn clear(&mut self) {
        self.trails.fill_with(|| Trail { path_changed: true, ..Trail::default() });
    }

    /// Takes a row, and returns it with a `travel` that is true of the rows that were received.
    pub fn push(&mut self, explorer: usize, row: Enclosure) -> PoseEstimate {
        let trail = &mut self.trails[explorer];
        let mut pose: PoseEstimate = row.to_engine();
        let last = trail.newest.map_or(pose.stamp, |newest| newest.stamp);
        let is_repeat = trail.newest.is_some() && last == pose.stamp;
        if last != row.previous.to_engine() && !is_repeat {
            pose.travel = f64::INFINITY;
        }
        if !row.pieces.is_empty() {
            trail.pieces = row.pieces.iter().map(ToEngine::to_engine).collect();
        }
        trail.newest = Some(pose);
        let odom = known_pose(&row.odom_pose);
        if let Some(estimate) = trail.estimate(&pose, odom) {
            odom.inspect(|odom| trail.place_frame(pose.stamp, odom_in_map(&estimate, odom)));
            self.move_to(explorer, pose.stamp, estimate);
        }
        pose
    }

    /// Takes an estimate of the odometry node. It gives poses only while no rows do.
    pub fn follow(&mut self, explorer: usize, estimate: &Estimate) {
        let (trail, stamp): (_, Stamp) = (&mut self.trails[explorer], estimate.stamp.to_engine());
        let Some(pose) = known_pose(&estimate.pose) else { return };
        trail.tilt = [estimate.tilt[0], estimate.tilt[1]];
        if let Some(frame) = known_pose(&estimate.odom_pose).map(|odom| odom_in_map(&pose, &odom)) {
            trail.correction = Some((stamp, frame));
            trail.place_frame(stamp, frame);
        }
        if trail.newest.is_some_and(|row| row.stamp.plus(SILENCE) < stamp) {
            self.move_to(explorer, stamp, pose);
        }
    }

    fn move_to(&mut self, explorer: usize, stamp: Stamp, pose: Pose) {
        let trail = &mut self.trails[explorer];
        (trail.place, trail.owed_pose) = (Some(pose), Some((stamp, pose)));
        if trail.path.back().is_none_or(|(last, _)| stamp >= last.plus(PATH_STEP)) {
            trail.path.push_back((stamp, pose));
            trail.path.drain(..trail.path.len().saturating_sub(self.path_length));
            trail.path_changed = true;
        }
    }

    pub fn publish_poses(&mut self, map_frame: &str) {
        let mut transforms = Vec::new();
        for (trail, outputs) in self.trails.iter_mut().zip(&self.outputs) {
            if let Some((stamp, pose)) = trail.owed_pose.take() {
                let (header, pose) = (header(stamp, map_frame), tilted_pose(&pose, trail.tilt));
                outputs.pose.send(&PoseStamped { header, pose });
            }
            if let Some((stamp, frame)) = trail.owed_frame.take() {
                trail.placed = Some(stamp);
                let header = header(stamp.plus(self.tolerance), map_frame);
                transforms.push(transform(header, &outputs.odom_frame, &frame));
            }
        }
        if let Some(tf) = self.tf.as_ref().filter(|_| !transforms.is_empty()) {
            tf.send(&TFMessage { transforms });
        }
    }

    pub fn publish_paths(&mut self, header: &Header) {
        for (trail, outputs) in self.trails.iter_mut().zip(&self.outputs) {
            if std::mem::take(&mut trail.path_changed) {
                let poses =
                    trail.path.iter().map(|(stamp, pose)| stamped(*stamp, pose, &header.frame_id));
                outputs.path.send(&Path { header: header.clone(), poses: poses.collect() });
            }
        }
    }
}

fn stamped(stamp: Stamp, pose: &Pose, frame: &str) -> PoseStamped {
    PoseStamped { header: header(stamp, frame), pose: level_pose(pose) }
}

/// Where the odom frame is, given one robot's pose in both frames. Both have z up (REP 105).
fn odom_in_map(in_map: &Pose, in_odom: &Pose) -> Pose {
    let yaw = in_map.yaw - in_odom.yaw;
    let ((sin, cos), [x, y, z], at) = (yaw.sin_cos(), in_odom.position, in_map.position);
    Pose { position: [at[0] - (cos * x - sin * y), at[1] - (sin * x + cos * y), at[2] - z], yaw }
}

/// The inverse: the robot's pose on the map, given where the odom frame is.
fn on_map(frame: &Pose, in_odom: &Pose) -> Pose {
    let ((sin, cos), [x, y, z], at) = (frame.yaw.sin_cos(), in_odom.position, frame.position);
    let position = [at[0] + cos * x - sin * y, at[1] + sin * x + cos * y, at[2] + z];
    Pose { position, yaw: frame.yaw + in_odom.yaw }
}
