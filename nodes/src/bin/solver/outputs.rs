//! What the solver publishes after an update: every new row once, and what has narrowed.

use anyhow::Result;
use estimator::engine::{Measurement, Model, Solver};
use estimator::{ElectricSample, Landmark, Pose, PoseEstimate, Stamp};
use nodes::clock::Every;
use nodes::convert::{ToRos, header};
use nodes::link::{ENCLOSURE_LOG, ENCLOSURES};
use nodes::{Node, Output, qos, setup};
use r2r::electroloc_msgs::msg::{Enclosure, Enclosures, ExplorerCurrent, Landmarks};

use crate::Event;
use crate::batch::Batch;
use crate::fixes::Fixes;
use crate::newest::Newest;

/// Unions and the landmark list are large, so they go out at most once in this many seconds.
const DETAIL_PERIOD: f64 = 0.25;

#[derive(Clone, Default)]
struct Sent {
    newest: Option<PoseEstimate>,
    /// The row before the newest.
    previous: Stamp,
    odom: Option<(Stamp, Pose)>,
}

pub struct Outputs {
    /// The newest alone, and the log.
    enclosures: [Output<Enclosures>; 2],
    each: Vec<Newest>,
    landmarks: Output<Landmarks>,
    fixes: Fixes,
    frame: String,
    /// Names the run in the enclosures.
    pub run: u64,
    newest: Stamp,
    explorers: Vec<Sent>,
    currents: Vec<(usize, ElectricSample)>,
    sent_landmarks: Option<Vec<Landmark>>,
    detail: Every,
}

impl Outputs {
    pub fn new(node: &mut Node<Event>, model: &Model) -> Result<Self> {
        Ok(Self {
            enclosures: [
                node.publisher(ENCLOSURES, qos::LATCHED)?,
                node.publisher(ENCLOSURE_LOG, qos::RESULTS)?,
            ],
            each: Newest::for_each(node, model)?,
            landmarks: node.publisher("landmarks", qos::LATCHED)?,
            fixes: Fixes::new(node, model)?,
            frame: setup::map_frame(&mut node.parameters)?,
            run: 0,
            newest: Stamp(0),
            explorers: vec![Sent::default(); model.world.explorers.len()],
            currents: Vec::new(),
            sent_landmarks: None,
            detail: Every::seconds(DETAIL_PERIOD),
        })
    }

    /// The stamp of the newest measurement.
    pub fn newest(&self) -> Stamp {
        self.newest
    }

    /// Whether a newest set came too soon after the last, and waits for another call of `publish`.
    pub fn is_owing(&self) -> bool {
        self.each.iter().any(Newest::is_owing)
    }

    pub fn restart(&mut self, run: u64) {
        (self.run, self.newest) = (run, Stamp(0));
        self.explorers.fill(Sent::default());
        self.currents.clear();
        self.fixes.clear();
        let header = header(self.newest, &self.frame);
        let empty = Enclosures { header, run, ..Default::default() };
        self.enclosures.iter().for_each(|output| output.send(&empty));
        self.each.iter_mut().for_each(|newest| newest.restart(&empty));
    }

    pub fn note(&mut self, batch: &Batch) {
        for measurement in &batch.measurements {
            self.fixes.note(measurement);
            match *measurement {
                Measurement::Probes(explorer, sample) => self.currents.push((explorer, sample)),
                _ => self.newest = self.newest.max(measurement.stamp()),
            }
        }
        for &(explorer, stamp, pose) in &batch.odom_poses {
            self.explorers[explorer].odom = Some((stamp, pose));
        }
    }

    /// Passes over the rows solved so far, which an earlier process has published.
    pub fn skip(&mut self, solver: &Solver) {
        for explorer in 0..self.explorers.len() {
            self.rows(solver, explorer);
        }
    }

    pub fn publish(&mut self, model: &Model, solver: &Solver) {
        let (detailed, mut enclosures) = (self.detail.due(), Vec::new());
        let header = header(self.newest, &self.frame);
        for (index, explorer) in model.world.explorers.iter().enumerate() {
            let mut rows = self.rows(solver, index);
            rows.iter_mut().for_each(|row| row.explorer.clone_from(&explorer.name));
            self.each[index].publish(&header, self.run, rows.last());
            if let Some(newest) = rows.last_mut().filter(|_| detailed) {
                newest.pieces = solver.pieces(index).iter().map(ToRos::to_ros).collect();
            }
            enclosures.append(&mut rows);
        }
        let currents =
            Vec::from_iter(self.currents.drain(..).map(|(explorer, sample)| ExplorerCurrent {
                explorer: model.world.explorers[explorer].name.clone(),
                ..sample.to_ros()
            }));
        if !enclosures.is_empty() || !currents.is_empty() {
            let update = Enclosures { header: header.clone(), run: self.run, enclosures, currents };
            self.enclosures.iter().for_each(|output| output.send(&update));
        }
        if detailed {
            self.fixes.publish(model, &header);
            let landmarks = solver.landmarks();
            if self.sent_landmarks.as_ref() != Some(&landmarks) {
                self.landmarks.send(&Landmarks {
                    header,
                    landmarks: landmarks.iter().map(ToRos::to_ros).collect(),
                });
                self.sent_landmarks = Some(landmarks);
            }
        }
    }

    fn rows(&mut self, solver: &Solver, explorer: usize) -> Vec<Enclosure> {
        let sent = &mut self.explorers[explorer];
        let mut poses = solver.poses_after(explorer, sent.newest.map_or(Stamp::MIN, |p| p.stamp));
        if poses.is_empty() {
            poses.extend(solver.latest(explorer).filter(|latest| Some(*latest) != sent.newest));
        }
        let rows = poses.into_iter().map(|pose| {
            let last = sent.newest.replace(pose).map(|last| last.stamp);
            if last != Some(pose.stamp) {
                sent.previous = last.unwrap_or(pose.stamp);
            }
            let odom = sent.odom.filter(|(stamp, _)| *stamp == pose.stamp);
            let odom_pose = odom.map(|(_, pose)| pose).to_ros();
            let mut row =
                Enclosure { previous: sent.previous.to_ros(), odom_pose, ..pose.to_ros() };
            // The centre of all the plane is no guess at all.
            if !pose.enclosure.position[..2].iter().all(|axis| axis.is_bounded()) {
                row.estimate[..2].fill(f64::NAN);
            }
            row
        });
        rows.collect()
    }
}
