//! Plays a recording on the sensors' topics, with /clock.
//!
//! The solver's receipts say how many sensor messages its enclosures account for. At full speed
//! the player keeps only so many messages ahead of that count, which no queue on the way can
//! overflow with; at any speed it checks the count at the end, so a loss never passes unseen.

mod programme;
mod progress;

use std::collections::HashMap;
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use estimator::Stamp;
use mission::messages::Message;
use r2r::electroloc_msgs::msg::Receipts;
use r2r::rosgraph_msgs::msg::Clock;
use r2r::std_msgs::msg::Empty;

pub use self::programme::Programme;
use self::progress::Progress;
use crate::clock::Every;
use crate::convert::ToRos;
use crate::link::RECEIPTS;
use crate::setup::{COMPLETE_TOPIC, STATIC_TOPIC, Served, TRANSFORMS};
use crate::{Events, Node, Output, Parameters, log, qos};

/// How many messages may be under way at full speed: half the depth of a sensor's queue.
const AHEAD: u64 = 500;
/// /clock is published this often, in wall time.
const CLOCK_PERIOD: Duration = Duration::from_millis(20);
/// Once the solver answers, how long the sensing nodes have to subscribe.
const SUBSCRIBE_WITHIN: Duration = Duration::from_secs(30);
/// Lets a node that matched last finish matching, and a clock jump reach every node.
const SETTLE: Duration = Duration::from_millis(400);

/// Whether to go on. False once the node has been told to stop.
pub type Running = bool;

/// Reads the `rate` parameter; `None` is full speed.
pub fn rate(parameters: &mut Parameters) -> Result<Option<f64>> {
    let rate = parameters.number("rate", 1.0, "Times real time; 0: as fast as the nodes can go")?;
    ensure!(rate == 0.0 || rate >= 1e-3, "parameter `rate` must be 0, or at least 0.001");
    Ok(Some(rate).filter(|&rate| rate > 0.0 && rate.is_finite()))
}

struct Outlet {
    publisher: r2r::PublisherUntyped,
    resolved: String,
    /// How many of the mission's streams are read from this topic.
    readers: u64,
}

/// A running player.
pub struct Playback {
    events: Events<Receipts>,
    clock: Output<Clock>,
    complete: Output<Empty>,
    every: Every,
    outlets: HashMap<String, Outlet>,
    progress: Progress,
    /// The publishers of static transforms.
    _trees: Vec<r2r::PublisherUntyped>,
}

impl Playback {
    /// Offers the topics of a programme, publishes its transforms, and starts the node.
    pub fn of(mut node: Node<Receipts>, programme: &Programme) -> Result<Self> {
        let served = Served::whole_team(&mut node.parameters, programme.mission.model())?;
        let mut trees = Vec::new();
        for (robot, bytes) in &programme.transforms {
            let own = robot.as_ref().map(|robot| served.topic(robot, STATIC_TOPIC));
            let topic = own.unwrap_or_else(|| format!("/{STATIC_TOPIC}"));
            let publisher = node.raw_publisher_with(&topic, TRANSFORMS, qos::STATIC)?;
            publisher.publish_raw(bytes)?;
            trees.push(publisher);
        }
        let topics = programme.topics.iter().map(|(topic, kind)| (&**topic, &**kind));
        Ok(Self { _trees: trees, ..Self::offering(node, &served, &Vec::from_iter(topics))? })
    }

    /// Offers each topic with its type, and starts the node.
    pub(crate) fn offering(
        mut node: Node<Receipts>,
        served: &Served,
        topics: &[(&str, &str)],
    ) -> Result<Self> {
        let mut outlets = HashMap::new();
        for &(topic, kind) in topics {
            let name = served.source_topic(topic);
            if !outlets.contains_key(topic) {
                let (publisher, resolved) = (node.raw_publisher(&name, kind)?, node.resolve(&name));
                outlets.insert(topic.to_owned(), Outlet { publisher, resolved, readers: 0 });
            }
            outlets.entry(topic.to_owned()).and_modify(|outlet| outlet.readers += 1);
        }
        node.subscribe(RECEIPTS, qos::LINK, |receipts| receipts)?;
        let clock = node.publisher("/clock", qos::STREAM.keep_last(1))?;
        let complete = node.publisher(COMPLETE_TOPIC, qos::STREAM)?;
        let every = Every::seconds(CLOCK_PERIOD.as_secs_f64());
        Ok(Self {
            events: node.spin()?,
            clock,
            complete,
            every,
            outlets,
            progress: Progress::default(),
            _trees: Vec::new(),
        })
    }

    /// Plays a programme once or for ever, and returns when done or told to stop.
    pub async fn programme(
        node: Node<Receipts>,
        mut programme: Programme,
        rate: Option<f64>,
        looped: bool,
    ) -> Result<()> {
        Self::of(node, &programme)?.laps(|| programme.messages(!looped), rate, looped).await
    }

    pub(crate) async fn laps<I: Iterator<Item = Message>>(
        mut self,
        mut messages: impl FnMut() -> I,
        rate: Option<f64>,
        looped: bool,
    ) -> Result<()> {
        let mut running = self.wait_for_nodes().await?;
        while running {
            running = self.play(messages(), rate).await? && looped;
        }
        Ok(())
    }

    /// The name in the graph of a topic of the mission.
    pub fn resolved(&self, topic: &str) -> Option<&str> {
        self.outlets.get(topic).map(|outlet| &*outlet.resolved)
    }

    /// Waits for the solver, and for a subscriber on every topic.
    pub async fn wait_for_nodes(&mut self) -> Result<Running> {
        log::info("waiting for the solver and the sensing nodes");
        let is_heard = |outlet: &Outlet| {
            outlet.publisher.get_inter_process_subscription_count().is_ok_and(|n| n > 0)
        };
        let mut deadline = None;
        while deadline
            .is_none_or(|end| Instant::now() < end && !self.outlets.values().all(is_heard))
        {
            if !self.pause(CLOCK_PERIOD).await {
                return Ok(false);
            }
            deadline =
                deadline.or(self.progress.is_linked().then(|| Instant::now() + SUBSCRIBE_WITHIN));
        }
        if let Some(outlet) = self.outlets.values().find(|outlet| !is_heard(outlet)) {
            bail!("nothing subscribes to {}: is its sensing node running?", outlet.resolved);
        }
        let running = self.pause(SETTLE).await;
        self.progress.begin();
        Ok(running)
    }

    /// Counts messages that another player has published on a topic.
    pub fn count(&mut self, topic: &str, messages: u64) {
        self.progress.sent += self.outlets.get(topic).map_or(0, |outlet| outlet.readers * messages);
    }

    /// Follows the receipts for a while.
    pub async fn pause(&mut self, duration: Duration) -> Running {
        let end = Instant::now() + duration;
        while Instant::now() < end {
            if !self.listen(end).await {
                return false;
            }
        }
        true
    }

    /// Waits until every message is accounted for, and then declares the mission complete.
    /// An error if some never are.
    pub async fn settle(&mut self) -> Result<Running> {
        let running = self.catch_up(0).await?;
        if running {
            self.complete.send(&Empty {});
        }
        Ok(running)
    }

    async fn catch_up(&mut self, ahead: u64) -> Result<Running> {
        self.progress.expect_news();
        while self.progress.outstanding() > ahead {
            if self.progress.has_stalled() {
                bail!(
                    "{} of {} messages did not reach the solver, so its results are not those of the recording",
                    self.progress.outstanding(),
                    self.progress.sent
                );
            }
            if !self.listen(Instant::now() + SETTLE).await {
                return Ok(false);
            }
        }
        Ok(true)
    }

    async fn listen(&mut self, deadline: Instant) -> Running {
        let receipts = self.events.next(deadline).await;
        receipts.iter().flatten().for_each(|receipts| self.progress.note(receipts));
        receipts.is_some()
    }

    async fn play(
        &mut self,
        messages: impl Iterator<Item = Message>,
        rate: Option<f64>,
    ) -> Result<Running> {
        let mut messages = messages.peekable();
        let Some(first) = messages.peek().map(|message| message.time) else {
            bail!("there is nothing to play")
        };
        for _ in 0..4 {
            self.clock.send(&Clock { clock: first.to_ros() });
            if !self.pause(SETTLE / 4).await {
                return Ok(false);
            }
        }
        let (start, mut last, mut count) = (Instant::now(), first, 0_u64);
        for mut message in messages {
            // A clock that went back would begin a new lap.
            message.time = message.time.max(last);
            let running = match rate {
                Some(rate) => self.wait_until(message.time, (start, first), rate).await,
                None => {
                    // A sensing node may hold a message until the clock has reached it.
                    if self.progress.outstanding() > AHEAD {
                        self.clock.send(&Clock { clock: last.to_ros() });
                    }
                    self.catch_up(AHEAD).await?
                }
            };
            // A player that never has to wait must still notice a signal.
            if !running || (count % AHEAD == 0 && !self.listen(Instant::now()).await) {
                return Ok(false);
            }
            self.publish(&message)?;
            (last, count) = (message.time, count + 1);
        }
        self.clock.send(&Clock { clock: last.to_ros() });
        let running = self.settle().await?;
        let (span, took) = (last.seconds_since(first), start.elapsed().as_secs_f64());
        if running {
            log::info(format!(
                "played {span:.1} s in {took:.1} s, {:.1} times real time; all {count} messages were used",
                span / took
            ));
        }
        Ok(running)
    }

    /// Waits for the wall time of `stamp`, with the clock running meanwhile.
    async fn wait_until(
        &mut self,
        stamp: Stamp,
        (start, first): (Instant, Stamp),
        rate: f64,
    ) -> Running {
        let due = start + Duration::from_secs_f64(stamp.seconds_since(first) / rate);
        while Instant::now() < due {
            self.tick(first.plus(start.elapsed().as_secs_f64() * rate).min(stamp));
            if !self.listen(due.min(self.every.deadline())).await {
                return false;
            }
        }
        true
    }

    fn tick(&mut self, now: Stamp) {
        if self.every.due() {
            self.clock.send(&Clock { clock: now.to_ros() });
        }
    }

    fn publish(&mut self, message: &Message) -> Result<()> {
        self.tick(message.time);
        self.count(&message.topic, 1);
        Ok(self.outlets[&*message.topic].publisher.publish_raw(&message.data)?)
    }
}
