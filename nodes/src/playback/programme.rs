//! What a player publishes for a mission's recording.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Result, bail, ensure};
use estimator::Stamp;
use estimator::engine::Log;
use mission::bag::{Bag, Topic};
use mission::io::{Mission, Recording, Stream};
use mission::messages::{Message, cdr};

use crate::Parameters;
use crate::inputs::header_stamp;
use crate::setup::STATIC_TOPIC;

/// A stream that has no stamp below this, in seconds, does not start at zero.
const JUST_STARTED: f64 = 10.0;

/// `geometry_msgs/TransformStamped`: a header, the child's frame, its position and its orientation.
type Transform = ((i32, u32, String), String, [f64; 3], [f64; 4]);

/// A recording as messages.
pub struct Programme {
    pub(super) mission: Mission,
    logs: Vec<Log>,
    /// Each topic of each stream, with its type.
    pub(super) topics: Vec<(String, String)>,
    /// The messages of each topic that is played as it was recorded.
    recorded: HashMap<String, Vec<Message>>,
    /// One `tf2_msgs/TFMessage` for all robots, or for the one that is named.
    pub(super) transforms: Vec<(Option<String>, Vec<u8>)>,
    /// Fixes are played this many seconds after their stamps.
    fix_delay: f64,
    /// The names of the receivers that this is done to. Empty for all.
    late_fixes: Vec<String>,
}

impl Programme {
    /// The rows of a recording, encoded anew. If it was read from a bag and used that bag's
    /// mountings, which rows cannot carry, the sensors' own messages are played instead.
    pub fn new(mission: Mission, recording: Recording, bag: Option<&Bag>) -> Result<Self> {
        let topics = mission.message_topics(&recording.logs).into_iter();
        let topics = topics.map(|(topic, kind)| (topic.to_owned(), kind.to_owned())).collect();
        let (logs, (recorded, transforms)) = (recording.logs, Default::default());
        let (fix_delay, late_fixes) = Default::default();
        let mut programme =
            Self { mission, logs, topics, recorded, transforms, fix_delay, late_fixes };
        if let Some(bag) = bag.filter(|_| !recording.mountings.is_empty()) {
            programme.transforms = transforms_of(bag, &programme.mission)?;
            for stream in programme.mission.streams().to_vec() {
                programme.keep_as_recorded(&stream, bag)?;
            }
        }
        Ok(programme)
    }

    /// Reads the parameters `fix_delay` and `late_fixes`, and says whether any fix is delayed.
    pub fn delay_fixes(&mut self, parameters: &mut Parameters) -> Result<bool> {
        let about = "Play each fix this long after its stamp, as an acoustic link delivers it (s)";
        self.fix_delay = parameters.number("fix_delay", 0.0, about)?;
        ensure!(
            (0.0..1e6).contains(&self.fix_delay),
            "parameter `fix_delay` must be from 0 to 1e6"
        );
        let about = "The position sensors that `fix_delay` is for, such as usbl; empty: all";
        self.late_fixes = parameters.names("late_fixes", about)?;
        let known = || self.mission.model().fixes().iter().map(|(_, receiver)| &*receiver.name);
        if let Some(name) = self.late_fixes.iter().find(|name| known().all(|it| it != *name)) {
            let hint = mission::names::suggestion(name, known());
            bail!("parameter `late_fixes`: the mission has no position sensor `{name}`{hint}");
        }
        Ok(self.fix_delay > 0.0)
    }

    fn is_late(&self, stream: &Stream) -> bool {
        let receiver = self.mission.model().fixes().get(stream.number());
        let is_named = receiver.is_some_and(|it| self.late_fixes.contains(&it.name));
        stream.kind() == "fixes" && (is_named || self.late_fixes.is_empty())
    }

    /// For another player of the same bag: the topics get the types that they have there.
    /// Returns each one's name in the mission, and its topic in the bag.
    pub fn leave_to_other(&mut self, bag: &Bag) -> Vec<(String, Topic)> {
        let (recorded, mut found) = (bag.topics(), Vec::new());
        for wanted in self.mission.streams().iter().flat_map(Stream::topics) {
            let topic = recorded.iter().find(|topic| is_named(&topic.name, wanted.name));
            found.extend(topic.map(|topic| (wanted.name.to_owned(), topic.clone())));
        }
        self.topics = found.iter().map(|(name, one)| (name.clone(), full_type(one))).collect();
        found
    }

    /// In time order, each at the time that its stream's `time_offset` makes of its stamp.
    /// After the `last` call there are none.
    pub(super) fn messages(&mut self, last: bool) -> Box<dyn Iterator<Item = Message>> {
        let mut offsets = HashMap::new();
        for stream in self.mission.streams() {
            let delay = if self.is_late(stream) { self.fix_delay } else { 0.0 };
            for (at, topic) in stream.topics().into_iter().enumerate() {
                offsets.insert(topic.name.to_owned(), stream.time_offset(at).plus(delay));
            }
        }
        let shifted = move |message: Message| {
            let offset = offsets.get(&*message.topic).copied().unwrap_or_default();
            Message { time: Stamp(stamp_of(&message).0.saturating_add(offset.0)), ..message }
        };
        let logs = if last { std::mem::take(&mut self.logs) } else { self.logs.clone() };
        let encoded = self.mission.messages(logs);
        if self.recorded.is_empty() && self.fix_delay == 0.0 {
            return Box::new(encoded.map(shifted));
        }
        let encoded = encoded.filter(|message| !self.recorded.contains_key(&*message.topic));
        let recorded = self.recorded.values().flatten().cloned();
        let mut all = Vec::from_iter(encoded.chain(recorded).map(shifted));
        all.sort_by_key(|message| message.time);
        Box::new(all.into_iter())
    }

    /// A type with no header would take its time from /clock, so such a stream stays encoded.
    fn keep_as_recorded(&mut self, stream: &Stream, bag: &Bag) -> Result<()> {
        let (stored, wanted) = (bag.topics(), stream.topics());
        let is_own = |topic: &&Topic| wanted.iter().any(|one| is_named(one.name, &topic.name));
        if stored.iter().filter(is_own).any(|topic| topic.type_name.starts_with("std_msgs/")) {
            return Ok(());
        }
        for name in wanted.iter().map(|one| one.name) {
            let Some(topic) = stored.iter().find(|topic| is_named(&topic.name, name)) else {
                continue;
            };
            let messages = bag.messages(|other| is_same(other, topic));
            let renamed = messages.map(|one| one.map(|one| Message { topic: name.into(), ..one }));
            let mut messages = renamed.collect::<Result<Vec<_>, _>>()?;
            // A stamp that was never set would start the clock in 1970, and is dropped anyway.
            let stamps = messages.iter().map(stamp_of).filter(|&stamp| stamp != Stamp(0));
            if stamps.min().is_none_or(|first| first.seconds() > JUST_STARTED) {
                messages.retain(|message| stamp_of(message) != Stamp(0));
            }
            self.recorded.insert(name.to_owned(), messages);
            for (_, kind) in self.topics.iter_mut().filter(|(offered, _)| offered == name) {
                *kind = full_type(topic);
            }
        }
        Ok(())
    }
}

/// The first transform of each frame, from each topic of static transforms that the mission reads.
fn transforms_of(bag: &Bag, mission: &Mission) -> Result<Vec<(Option<String>, Vec<u8>)>> {
    let mut trees = BTreeMap::<Option<String>, BTreeMap<String, Transform>>::new();
    let is_static = |topic: &Topic| topic.name.rsplit('/').next() == Some(STATIC_TOPIC);
    for message in bag.messages(is_static) {
        let message = message?;
        let Ok(transforms) = cdr::decode::<Vec<Transform>>(&message.data) else { continue };
        let reads = |stream: &&Stream| {
            stream.transform_topics().iter().any(|topic| is_named(topic, &message.topic))
        };
        for stream in mission.streams().iter().filter(reads) {
            let robot = (!is_named(&message.topic, STATIC_TOPIC)).then(|| stream.owner().into());
            let tree = trees.entry(robot).or_default();
            for transform in &transforms {
                tree.entry(transform.1.clone()).or_insert_with(|| transform.clone());
            }
        }
    }
    let encode = |tree: BTreeMap<_, _>| cdr::encode(&Vec::from_iter(tree.into_values()));
    Ok(trees.into_iter().map(|(robot, tree)| (robot, encode(tree))).collect())
}

/// The stamp in its header, or zero if it is too short to have one.
fn stamp_of(message: &Message) -> Stamp {
    header_stamp(&message.data).unwrap_or_default()
}

fn is_named(topic: &str, name: &str) -> bool {
    topic.trim_start_matches('/') == name.trim_start_matches('/')
}

fn is_same(one: &Topic, other: &Topic) -> bool {
    is_named(&one.name, &other.name) && full_type(one) == full_type(other)
}

/// Early bags leave out the `msg` in the middle of a type's name.
fn full_type(topic: &Topic) -> String {
    match topic.type_name.contains("/msg/") {
        true => topic.type_name.to_string(),
        false => topic.type_name.replacen('/', "/msg/", 1),
    }
}
