//! The loop of a sensing node: sensor topics in, the link to the solver out.

mod asides;
mod laps;
mod lobby;
mod notes;
mod sensor;
mod sentry;
mod settings;
mod topics;
mod uplink;

use std::ops::Range;
use std::time::{Duration, Instant};

use anyhow::Result;
use estimator::Stamp;
use r2r::electroloc_msgs::msg::Receipts;

use self::asides::Aside;
use self::laps::{Action, Laps, Stamped};
use self::lobby::Lobby;
use self::notes::Notes;
pub use self::sensor::{Feed, Sensor};
use self::sentry::{Sentry, Verdict};
use self::settings::Settings;
pub(crate) use self::settings::at_station;
pub use self::topics::Topics;
use self::uplink::Uplink;
use crate::clock::Reading;
use crate::diagnostics::{Diagnostics, Fault, Level, Status, Tally};
use crate::{Heard, Input, Node, log};

/// How often an idle node looks at its clock and its sensors.
const TICK: Duration = Duration::from_millis(100);
/// How long a node that is stopping tries to deliver what it holds.
const FAREWELL: Duration = Duration::from_secs(1);

/// What a sensing node waits for.
pub enum Event {
    /// From the feed with this number. The node's other inputs are numbered after the feeds.
    Input(usize, Input),
    /// From the solver.
    Receipts(Receipts),
}

struct Stream {
    feed: Feed,
    sensor: usize,
    /// It is a topic of the mission file.
    is_declared: bool,
    heard_at: Instant,
    cause: String,
}

struct Slot {
    sensor: Box<dyn Sensor>,
    /// The numbers of its streams.
    own: Range<usize>,
    lobby: Lobby,
    notes: Notes,
}

struct Sensing {
    sensors: Vec<Slot>,
    streams: Vec<Stream>,
    asides: Vec<Aside>,
    /// The mission has just been declared over, so nothing need wait for a later message.
    is_over: bool,
    tallies: Vec<Tally>,
    sentry: Sentry<Heard>,
    /// The lap that the sentry is in.
    lap: u32,
    laps: Laps<Heard>,
    uplink: Uplink,
    silence: Duration,
    /// Sensor messages so far.
    taken: u64,
}

/// Serves the sensors until the node is told to stop.
pub async fn serve(node: Node<Event>, sensors: Vec<Box<dyn Sensor>>) -> Result<()> {
    serve_mission(node, sensors, &[]).await
}

/// As [`serve`], with the warnings of the mission file in the diagnostics.
pub(crate) async fn serve_mission(
    mut node: Node<Event>,
    sensors: Vec<Box<dyn Sensor>>,
    warnings: &[String],
) -> Result<()> {
    let advice = (!warnings.is_empty()).then(|| warnings.join("; "));
    let mission = Status::new("mission").raise(Level::Warn, advice);
    let settings = Settings::declare(&mut node.parameters)?;
    if sensors.is_empty() {
        log::info("the mission gives this node nothing to do");
        let mut events = node.spin()?;
        while events.next(Instant::now() + Duration::from_secs(60)).await.is_some() {}
        return Ok(());
    }
    let mut sensing = Sensing::new(&mut node, sensors, &settings)?;
    let (mut diagnostics, clock) = (Diagnostics::new(&mut node)?, node.clock.clone());
    let mut events = node.spin()?;
    while let Some(batch) = events.next(sensing.uplink.transmit().min(Instant::now() + TICK)).await
    {
        sensing.handle(batch);
        let is_over = std::mem::take(&mut sensing.is_over);
        sensing.follow_clock(clock.read(), is_over);
        sensing.work(is_over);
        if diagnostics.every.due() {
            diagnostics.publish(sensing.statuses().into_iter().chain([mission.clone()]));
        }
    }
    let end = Instant::now() + FAREWELL;
    sensing.follow_clock(clock.read(), true);
    sensing.work(true);
    // A run may be over before the first diagnostics have logged its mountings.
    sensing.statuses();
    while sensing.uplink.outbox.backlog() > 0 && Instant::now() < end {
        let batch = events.linger(sensing.uplink.transmit().min(end)).await;
        sensing.handle(batch);
    }
    if let backlog @ 1.. = sensing.uplink.outbox.backlog() {
        log::warn(format!(
            "stopping with {backlog} measurements that the solver has not confirmed"
        ));
    }
    Ok(())
}

impl Sensing {
    fn new(
        node: &mut Node<Event>,
        sensors: Vec<Box<dyn Sensor>>,
        settings: &Settings,
    ) -> Result<Self> {
        let mut streams = Vec::new();
        let mut numbered = Vec::new();
        for (index, mut sensor) in sensors.into_iter().enumerate() {
            let first = streams.len();
            let declared = sensor.topics().map_or(0, |topics| topics.topics.len());
            for feed in sensor.feeds() {
                let stream = streams.len();
                node.listen(&feed.topic, feed.kinds.clone(), move |input| {
                    Event::Input(stream, input)
                });
                streams.push(Stream {
                    feed,
                    sensor: index,
                    is_declared: stream < first + declared,
                    heard_at: Instant::now(),
                    cause: String::new(),
                });
            }
            let own = first..streams.len();
            let lobby = Lobby::new(own.len(), settings.tf_timeout);
            numbered.push(Slot { sensor, own, lobby, notes: Notes::default() });
        }
        let have_start = streams.iter().enumerate().map(|(number, stream)| {
            let Slot { sensor, own, .. } = &numbered[stream.sensor];
            sensor.starting_feed() == Some(number - own.start)
        });
        Ok(Self {
            sentry: Sentry::new(have_start),
            lap: 0,
            asides: Self::hear_asides(node, &mut numbered, streams.len(), settings)?,
            is_over: false,
            silence: settings.silence,
            taken: 0,
            sensors: numbered,
            tallies: streams.iter().map(|_| Tally::default()).collect(),
            laps: Laps::new(streams.len(), node.clock.is_simulated()),
            uplink: Uplink::new(node, settings)?,
            streams,
        })
    }

    fn handle(&mut self, events: Vec<Event>) {
        let now = Instant::now();
        for event in events {
            match event {
                Event::Receipts(receipts) => self.uplink.outbox.acknowledge(&receipts, now),
                Event::Input(stream, Input::Cause(cause)) => self.streams[stream].cause = cause,
                Event::Input(number, Input::Heard(heard)) if number >= self.streams.len() => {
                    self.take_aside(number - self.streams.len(), &heard);
                }
                Event::Input(stream, Input::Heard(heard)) => {
                    let Slot { sensor, own, .. } = &mut self.sensors[self.streams[stream].sensor];
                    let shifted = sensor.topics().map(|t| t.stamp(stream - own.start, &heard));
                    let stamp = shifted.unwrap_or_else(|| heard.stamp());
                    self.streams[stream].heard_at = now;
                    self.tallies[stream].received += 1;
                    let clock = heard.receipt;
                    self.note_lap(clock, now);
                    // The decoders know what to make of an unset stamp.
                    let is_stamped = heard.has_header() && heard.stamp() != Stamp(0);
                    let item = Stamped { stream, stamp, message: heard };
                    match is_stamped {
                        true => self.sentry.admit(item, clock.now, now),
                        false => self.sentry.verdicts.push(Verdict::Use(item)),
                    }
                    self.pass_on(now);
                }
            }
        }
    }

    fn note_lap(&mut self, clock: Reading, now: Instant) {
        self.laps.tick(clock, now);
        if clock.lap > self.lap {
            self.lap = clock.lap;
            self.sentry.begin_lap();
        }
    }

    /// Ends the waits that are over, or all of them if this is the `last` call.
    fn follow_clock(&mut self, clock: Reading, last: bool) {
        let now = Instant::now();
        self.note_lap(clock, now);
        self.sentry.tick(clock.now, now);
        if last {
            self.sentry.finish(clock.now);
        }
        self.pass_on(now);
    }

    fn pass_on(&mut self, now: Instant) {
        for verdict in self.sentry.verdicts.drain(..) {
            match verdict {
                Verdict::Use(item) => self.laps.admit(item, now),
                Verdict::Drop(Stamped { stream, stamp, .. }, reached) => {
                    let others = reached.map_or(String::new(), |at| format!(", at {at} s"));
                    let cause = format!(
                        "a message is dropped: its stamp of {stamp} s is far from its stream's{others}"
                    );
                    self.tallies[stream].fault(Fault::Rejected, cause);
                    self.taken += 1;
                }
            }
        }
    }

    fn work(&mut self, last: bool) {
        for action in std::mem::take(&mut self.laps.actions) {
            match action {
                Action::NewLap(lap) => {
                    log::warn("the clock jumped back: starting afresh");
                    self.release(true);
                    for slot in &mut self.sensors {
                        slot.sensor.restart();
                        slot.lobby.restart();
                    }
                    self.uplink.outbox.begin_lap(lap);
                }
                Action::Straggler(item) => {
                    self.tallies[item.stream].fault(
                        Fault::Late,
                        "a message from before the clock jumped back is dropped",
                    );
                    self.taken += 1;
                }
                Action::Use(Stamped { stream, message, .. }) => {
                    let number = self.streams[stream].sensor;
                    let Slot { own, lobby, .. } = &mut self.sensors[number];
                    lobby.enter(stream - own.start, message);
                    self.admit(number, false);
                }
            }
            self.account();
        }
        self.release(last);
    }

    /// Gives a sensor those of its messages that need not wait for transforms.
    fn admit(&mut self, number: usize, last: bool) {
        let Slot { sensor, own, lobby, .. } = &mut self.sensors[number];
        let (tallies, outbox) = (&mut self.tallies[own.clone()], &mut self.uplink.outbox);
        while let Some((feed, heard)) = lobby.next(sensor.topics().as_deref(), last) {
            sensor.take(feed, heard, tallies, outbox);
            sensor.release(false, tallies, outbox);
            self.taken += 1;
        }
    }

    fn release(&mut self, last: bool) {
        for number in 0..self.sensors.len() {
            self.admit(number, last);
            let Slot { sensor, own, .. } = &mut self.sensors[number];
            sensor.release(last, &mut self.tallies[own.clone()], &mut self.uplink.outbox);
        }
        self.account();
    }

    /// A player takes a counted message for solved, so none is counted while it is held.
    fn account(&mut self) {
        let held: u64 = self.sensors.iter().map(|slot| slot.sensor.holding()).sum();
        self.uplink.outbox.count_messages(self.taken.saturating_sub(held));
    }

    fn statuses(&mut self) -> Vec<Status> {
        let mut statuses = Vec::new();
        for Slot { sensor, own, lobby, notes } in &mut self.sensors {
            for (feed, number) in own.clone().enumerate() {
                let (stream, tally) = (&self.streams[number], &mut self.tallies[number]);
                // A sensor that is often silent must still be there.
                let is_due = stream.feed.steady || (stream.is_declared && tally.received == 0);
                let silent = is_due && stream.heard_at.elapsed() > self.silence;
                let cause = silent.then(|| format!("silent: {}", stream.cause));
                let status = tally.status(&stream.feed.name).raise(Level::Warn, cause);
                statuses.push(status.raise(Level::Error, lobby.fault(feed)));
            }
            if let Some(topics) = sensor.topics() {
                let name = &self.streams[own.start + topics.topics.len() - 1].feed.name;
                statuses.extend(notes.statuses(name, &topics.decoder));
            }
        }
        statuses.push(self.uplink.status(self.silence));
        statuses
    }
}
