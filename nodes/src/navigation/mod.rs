//! What a controller needs of the odometry node: a pose at the IMU's rate, transforms and the guard.
//!
//! It runs on the robot and hears the sensors before the link does, so it goes on when the solver
//! is slow or out of reach. The solver's newest set keeps it on the map.

mod guard;
mod messages;
mod odom_frame;
mod outputs;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::Result;
use estimator::engine::Model;
use estimator::navigation::{Navigator, Reading};
use estimator::sensors::odometry::OdometryRow;
use estimator::{Pose, PoseEstimate, Stamp};
use mission::io::Stream;
use r2r::electroloc_msgs::msg::Enclosures;

use self::guard::Lookout;
use self::odom_frame::OdomFrame;
use self::outputs::{Outputs, Settings};
use crate::Node;
use crate::convert::ToEngine;
use crate::sensing::Event;
use crate::setup::Served;

/// Once attitude has been silent for this long, by the wall and by the stamps, other messages
/// bring an output in its place.
const ATTITUDE_SILENCE: Duration = Duration::from_millis(100);

/// By the explorer's index. Its odometry and its receivers are sensors of their own, and share one.
pub(crate) type Navigations = BTreeMap<usize, Rc<RefCell<Navigation>>>;

pub(crate) struct Navigation {
    pub navigator: Navigator,
    unused: Navigator,
    frame: OdomFrame,
    outputs: Outputs,
    lookout: Option<Lookout>,
    /// The solver's run that the sets are of.
    run: Option<u64>,
    attitude: Option<(Instant, Stamp)>,
    /// The time of the newest output.
    newest: Option<Stamp>,
}

impl Navigation {
    /// One for each stream of odometry.
    pub fn for_each(
        node: &mut Node<Event>,
        model: &Model,
        streams: &[&Stream],
        served: &Served,
    ) -> Result<Navigations> {
        let names = Vec::from_iter(streams.iter().map(|stream| stream.owner()));
        let settings = Settings::declare(node, &names)?;
        let each = streams.iter().enumerate().map(|(place, stream)| {
            let odometer = model.odometry().get(stream.number()).copied().unwrap_or_default();
            let navigator = Navigator::new(odometer, model.world.dimension);
            let navigation = Self {
                unused: navigator.clone(),
                navigator,
                // A tf tree is in the axes of REP 103, so another driver's own frame is of no use.
                frame: OdomFrame::new(settings.follows_driver && stream.has_ros_axes()),
                outputs: settings.outputs(node, served, place, model.world.origin)?,
                lookout: Lookout::new(node, served, model, stream.number(), &settings.map_frame)?,
                run: None,
                attitude: None,
                newest: None,
            };
            Ok((stream.number(), Rc::new(RefCell::new(navigation))))
        });
        each.collect()
    }

    pub fn take_reading(&mut self, reading: &Reading) {
        self.navigator.take_reading(reading);
        let OdometryRow { stamp, z, .. } = reading.row;
        if z.is_none() {
            self.attitude = Some((Instant::now(), stamp));
        }
        if z.is_none() || self.lacks_attitude(stamp) {
            self.publish(stamp);
        }
    }

    /// Takes what one message of the velocity sensor gave: its rows, and the driver's own pose.
    pub fn take_rows(&mut self, stamp: Stamp, rows: &[OdometryRow], reported: Option<Pose>) {
        rows.iter().for_each(|row| self.navigator.take_row(row));
        self.frame.note(stamp, reported);
        self.outputs.owes_estimate = true;
        if self.lacks_attitude(stamp) {
            self.publish(stamp);
        }
    }

    pub fn take_set(&mut self, message: &Enclosures) {
        if self.run.replace(message.run).is_some_and(|run| run != message.run) {
            self.navigator.forget_place();
            self.lookout.iter_mut().for_each(Lookout::forget);
        }
        let (Some(row), Some(newest)) = (message.enclosures.last(), self.newest) else { return };
        let pose: PoseEstimate = row.to_engine();
        self.navigator.take_set(pose.stamp, pose.enclosure);
        self.lookout.iter_mut().for_each(|lookout| lookout.take_set(&pose, newest));
        self.outputs.owes_estimate = true;
        // The newest output may have lacked a place until now.
        if self.outputs.lacks(newest) {
            self.navigator.at(newest).inspect(|motion| self.outputs.odometry(newest, motion));
        }
    }

    /// What a step says of the odom frame. The first tells the solver the driver's own pose instead.
    pub fn odom_pose(&mut self, stamp: Stamp, is_first: bool) -> Option<Pose> {
        match is_first || self.frame.is_drivers() {
            true => self.frame.reported_at(stamp),
            false => self.navigator.odom_at(stamp),
        }
    }

    /// Tells the map publisher of the estimate, if that is owed. Call it often.
    pub fn report(&mut self) {
        if let Some((stamp, odom)) = self.frame.anchor(self.newest)
            && self.outputs.is_estimate_due(stamp)
            && let Some(motion) = self.navigator.at(stamp)
        {
            self.outputs.estimate(stamp, &motion, odom);
        }
    }

    pub fn restart(&mut self) {
        (self.navigator, self.attitude, self.newest) = (self.unused.clone(), None, None);
        self.frame.restart();
        self.outputs.restart();
        self.lookout.iter_mut().for_each(Lookout::forget);
    }

    fn lacks_attitude(&self, stamp: Stamp) -> bool {
        self.attitude.is_none_or(|(heard_at, newest)| {
            heard_at.elapsed() > ATTITUDE_SILENCE
                && stamp > newest.plus(ATTITUDE_SILENCE.as_secs_f64())
        })
    }

    fn publish(&mut self, stamp: Stamp) {
        if self.newest >= Some(stamp) {
            return;
        }
        let Some(motion) = self.navigator.at(stamp) else { return };
        self.newest = Some(stamp);
        self.outputs.odometry(stamp, &motion);
        if let Some(pose) = self.frame.advance(stamp, motion.odom, &mut self.navigator) {
            self.outputs.transform(stamp, &pose, motion.tilt);
        }
        self.lookout.iter_mut().for_each(|lookout| lookout.tick(stamp));
    }
}
