//! One explorer's odometry: messages to rows, rows to movements.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use estimator::Stamp;
use estimator::engine::{Log, Model};
use estimator::sensors::odometry::{Movement, OdometryRow, OdometryStage, TiltWatch};
use mission::io::Stream;
use mission::text::when;
use r2r::electroloc_msgs::msg::Enclosures;

use super::arrivals::Arrivals;
use super::gaps::{GapWatch, Limit};
use super::outgoing::{Outgoing, Waiting};
use crate::convert::ToRos;
use crate::diagnostics::{Fault, Tally};
use crate::kinds::records::Label;
use crate::link::Outbox;
use crate::navigation::Navigation;
use crate::sensing::{Feed, Sensor, Topics};
use crate::setup::Served;
use crate::{Heard, log};

/// With drift, a row waits for the next attitude. Giving up costs width for good, so that is done
/// only after a silence that the stage would not interpolate across anyway.
const SILENCE: Duration = Duration::from_secs(35);

pub struct Motion {
    topics: Topics,
    /// The number of the velocity's topic, which is last.
    velocity: usize,
    state: State,
    initial: State,
    navigation: Rc<RefCell<Navigation>>,
    /// The time of the first lap's first row, where the start box holds.
    origin: Option<Stamp>,
}

#[derive(Clone)]
struct State {
    arrivals: Arrivals,
    stage: OdometryStage,
    tilt: TiltWatch,
    outgoing: Outgoing,
    /// When the stage last had a row, unless it has been flushed since.
    fed: Option<Instant>,
    /// The end of the newest step that it gave.
    reached: Stamp,
}

impl Motion {
    pub fn new(
        model: &Model,
        stream: &Stream,
        served: &Served,
        limit: Limit,
        navigation: Rc<RefCell<Navigation>>,
    ) -> Self {
        let explorer = &model.world.explorers[stream.number()];
        let odometer = model.odometry().get(stream.number()).cloned().unwrap_or_default();
        let (topics, label) = (Topics::new(stream, model, served), Label::new(stream, model));
        let velocity = topics.topics.len() - 1;
        let state = State {
            arrivals: Arrivals::new(velocity),
            fed: None,
            reached: Stamp::MIN,
            tilt: TiltWatch::new(explorer, &odometer),
            outgoing: Outgoing::new(label, GapWatch::new(limit), odometer.max_speed),
            stage: OdometryStage::new(odometer, model.world.dimension, explorer.clock_offset),
        };
        Self { topics, velocity, initial: state.clone(), state, navigation, origin: None }
    }

    /// The navigator gets a velocity as it comes, while the sets wait for the attitude up to it.
    fn glance(&mut self, stamp: Stamp, heard: &Heard) {
        if let Some(([Log::Odometry(_, mut rows), Log::Odometry(_, more)], pose)) =
            self.topics.glance(heard)
            && !is_unset(heard)
        {
            rows.extend(more);
            self.navigation.borrow_mut().take_rows(stamp, &rows, pose);
        }
    }

    fn integrate(&mut self, log: Log, tally: &mut Tally) {
        let Log::Odometry(_, rows) = log else { return };
        rows.iter().for_each(|row| self.take_row(row, tally));
    }

    fn take_row(&mut self, row: &OdometryRow, tally: &mut Tally) {
        let is_late = self.state.stage.is_late(row.stamp);
        let movements = match self.state.stage.push(row) {
            Ok(movements) => movements,
            Err(cause) => {
                let fault = if is_late { Fault::Late } else { Fault::Rejected };
                return tally.fault(fault, format!("a row is dropped: {cause}"));
            }
        };
        if !row.is_between {
            self.state.fed = Some(Instant::now());
            self.state.outgoing.gaps.note(row.stamp, row.velocity.is_some());
            if is_late {
                let time = self.when(row.stamp);
                tally.fault(Fault::Late, format!("the row of {time} came after a later one"));
            }
        }
        self.watch_tilt(row, tally);
        self.queue(movements, is_late.then_some(row.stamp));
    }

    /// `late` is the stamp of the late row that changed them, if one did.
    fn queue(&mut self, movements: Vec<Movement>, late: Option<Stamp>) {
        for mut movement in movements {
            let (mut odom_pose, mut is_repeat) = (vec![f64::NAN; 4], false);
            if let Some(step) = movement.step_mut() {
                let is_redone = late.is_some() && step.to <= self.state.reached;
                is_repeat = is_redone && late != Some(step.to);
                self.state.reached = self.state.reached.max(step.to);
                if !is_redone {
                    odom_pose =
                        self.navigation.borrow_mut().odom_pose(step.to, step.first).to_ros();
                }
                step.first = step.first && self.begins_at_origin(step.to);
            }
            let since = Instant::now();
            self.state.outgoing.push(Waiting { since, movement, odom_pose, is_repeat });
        }
    }

    /// Once the bound is proven too low, the warning stands for the rest of the run.
    fn watch_tilt(&mut self, row: &OdometryRow, tally: &mut Tally) {
        let watch = &mut self.state.tilt;
        let is_known = watch.warning().is_some();
        watch.push(&row.sample());
        let start = self.origin.unwrap_or_default();
        let Some(warning) = watch.warning_showing(|stamp| when(stamp, start)) else { return };
        if !is_known {
            log::warn(&warning);
        }
        tally.warn(warning);
    }

    /// A lap that begins later than the first did, as after a seek, is not at the start box.
    fn begins_at_origin(&mut self, stamp: Stamp) -> bool {
        let origin = self.origin.map_or(stamp, |origin| origin.min(stamp));
        self.origin = Some(origin);
        if stamp > origin {
            log::warn(format!(
                "{} resumes at {} and not at its start: place it with set_start",
                self.topics.owner,
                self.when(stamp)
            ));
        }
        stamp == origin
    }

    fn when(&self, stamp: Stamp) -> String {
        when(stamp, self.origin.unwrap_or_default())
    }
}

/// A decoder holds such a message until it knows whether time does start at zero.
fn is_unset(heard: &Heard) -> bool {
    heard.stamp() == Stamp(0) && heard.receipt.now > Stamp(0).plus(1.0)
}

impl Sensor for Motion {
    fn feeds(&self) -> Vec<Feed> {
        let feeds = self.topics.topics.iter().enumerate().map(|(topic, (_, types))| {
            let what = match topic == self.velocity {
                true => "odometry",
                false if types.contains(&"sensor_msgs/msg/FluidPressure") => "depth",
                false => "attitude",
            };
            self.topics.feed(topic, what)
        });
        feeds.collect()
    }

    fn take(&mut self, feed: usize, heard: Heard, tallies: &mut [Tally], _: &mut Outbox) {
        let stamp = self.topics.stamp(feed, &heard);
        if feed == self.velocity {
            self.glance(stamp, &heard);
            return self.state.arrivals.hold(stamp, heard);
        }
        let Some(log) = self.topics.decode(feed, &heard, &mut tallies[feed]) else { return };
        if let Some(reading) = self.topics.decoder.reading(feed).filter(|_| !is_unset(&heard)) {
            self.navigation.borrow_mut().take_reading(reading);
        }
        if self.state.stage.is_late(stamp) {
            let time = self.when(stamp);
            let cause = format!("the reading of {time} came after later velocities were used");
            tallies[feed].fault(Fault::Late, cause);
        }
        self.state.arrivals.note_reading(feed, stamp);
        self.integrate(log, &mut tallies[self.velocity]);
    }

    fn release(&mut self, last: bool, tallies: &mut [Tally], outbox: &mut Outbox) {
        let tally = &mut tallies[self.velocity];
        while let Some(heard) = self.state.arrivals.next(last) {
            let decoded = self.topics.decode(self.velocity, &heard, tally);
            for log in decoded.into_iter().chain([self.topics.decoder.flush()]) {
                self.integrate(log, tally);
            }
            self.state.outgoing.send(false, tally, outbox);
        }
        if last {
            let log = self.topics.decoder.end();
            self.integrate(log, tally);
        }
        if self.state.fed.take_if(|fed| last || fed.elapsed() > SILENCE).is_some() {
            let movements = self.state.stage.flush();
            self.queue(movements, None);
        }
        self.state.outgoing.send(last, tally, outbox);
        self.navigation.borrow_mut().report();
    }

    fn holding(&self) -> u64 {
        (self.state.arrivals.held() + self.state.outgoing.held()) as u64
    }

    fn starting_feed(&self) -> Option<usize> {
        Some(self.velocity)
    }

    fn explorer(&self) -> Option<&str> {
        Some(&self.topics.owner)
    }

    fn take_set(&mut self, set: &Enclosures) {
        self.navigation.borrow_mut().take_set(set);
    }

    fn restart(&mut self) {
        self.topics.restart();
        self.state = self.initial.clone();
        self.navigation.borrow_mut().restart();
    }

    fn topics(&mut self) -> Option<&mut Topics> {
        Some(&mut self.topics)
    }
}
