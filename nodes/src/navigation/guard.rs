//! The live guard: the verdict on the newest set, less what the explorer may have moved since.

use anyhow::Result;
use enclosure::Interval;
use estimator::engine::Model;
use estimator::guard::{Safety, Standing, Zone};
use estimator::{PoseEstimate, Stamp};
use r2r::electroloc_msgs::msg::Guard;

use crate::clock::Spacing;
use crate::convert::header;
use crate::sensing::Event;
use crate::setup::Served;
use crate::{Node, Output, qos};

/// Between sets, the verdict is renewed this often by the stamps, in seconds.
const PERIOD: f64 = 0.1;

pub struct Lookout {
    output: Output<Guard>,
    explorer: String,
    frame: String,
    zones: Vec<Zone>,
    top_speed: Option<f64>,
    /// Two stamps may be further apart than they say by this many seconds.
    clock_slack: f64,
    /// The time of the newest set, and the zone that decides the verdict on it.
    newest: Option<(Stamp, Standing, usize)>,
    pace: Spacing,
}

impl Lookout {
    /// `None` for a mission with no guard.
    pub fn new(
        node: &mut Node<Event>,
        served: &Served,
        model: &Model,
        explorer: usize,
        frame: &str,
    ) -> Result<Option<Self>> {
        if model.world.zones.is_empty() {
            return Ok(None);
        }
        let declared = &model.world.explorers[explorer];
        // Not latched: a verdict that outlived its node would pass for a current one.
        let output = node.publisher(&served.topic(&declared.name, "guard"), qos::STREAM)?;
        Ok(Some(Self {
            output,
            explorer: declared.name.clone(),
            frame: frame.to_owned(),
            zones: model.world.zones.clone(),
            top_speed: model.odometry().get(explorer).and_then(|odometer| odometer.max_speed),
            clock_slack: 2.0 * declared.clock_offset,
            newest: None,
            pace: Spacing::seconds(PERIOD),
        }))
    }

    pub fn forget(&mut self) {
        self.newest = None;
        self.pace.restart();
    }

    /// `now` is the stamp of the explorer's newest message.
    pub fn take_set(&mut self, pose: &PoseEstimate, now: Stamp) {
        let standings = self.zones.iter().map(|zone| Standing::of_pose(zone, pose)).zip(0..);
        let worst = standings.reduce(|worst, next| if next.0 < worst.0 { next } else { worst });
        self.newest = worst.map(|(standing, zone)| (pose.stamp, standing, zone));
        self.publish(if self.top_speed.is_some() { now.max(pose.stamp) } else { pose.stamp });
    }

    /// With no top speed, a set says nothing of any later time.
    pub fn tick(&mut self, now: Stamp) {
        if (self.top_speed.is_some() || self.newest.is_none()) && self.pace.due(now) {
            self.publish(now);
        }
    }

    fn publish(&self, stamp: Stamp) {
        let (standing, zone) = match (self.newest, self.top_speed) {
            (Some((since, standing, zone)), Some(speed)) => {
                let seconds = stamp.since(since).abs() + self.clock_slack;
                (standing.after((seconds * Interval::point(speed).widen_ulp()).hi()), Some(zone))
            }
            (Some((_, standing, zone)), None) => (standing, Some(zone)),
            (None, _) => (Standing::UNSURE, None),
        };
        let state = match standing.safety() {
            Safety::Safe => Guard::SAFE as u8,
            Safety::Unsure => Guard::UNSURE as u8,
            Safety::Breached => Guard::BREACHED as u8,
        };
        self.output.send(&Guard {
            header: header(stamp, &self.frame),
            explorer: self.explorer.clone(),
            state,
            zone: zone.map_or(String::new(), |zone| self.zones[zone].name.clone()),
            margin: standing.margin(),
            safe_for: self.top_speed.map_or(0.0, |speed| standing.seconds_at(speed)),
        });
    }
}
