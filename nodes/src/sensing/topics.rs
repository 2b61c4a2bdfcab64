//! The topics of one stream of the mission, with their decoder.

use estimator::engine::{Log, Model};
use estimator::{Pose, Stamp};
use mission::io::{Decoder, Refusal, Stream};

use super::Feed;
use crate::Heard;
use crate::diagnostics::Tally;
use crate::setup::{STATIC_TOPIC, Served};

/// The topics of one stream, with their decoder.
#[derive(Clone)]
pub struct Topics {
    pub(crate) owner: String,
    /// Each one's name, and its message types. The stream's own topic is last.
    pub(crate) topics: Vec<(String, &'static [&'static str])>,
    pub(crate) decoder: Decoder,
    /// Where its sensors' mountings may be published; nowhere if it takes none.
    pub(super) trees: Vec<String>,
    /// What is added to each topic's stamps.
    offsets: Vec<Stamp>,
    unused: Decoder,
    /// Hears the stream's own topic alone, so that its rows wait for no other.
    prompt: Decoder,
}

/// What the static transforms say of the frame of a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Placing {
    /// The mission's word holds.
    Plain,
    /// They give a mounting.
    Mounted,
    /// Nothing so far, though they might.
    Unknown,
    /// The message does not tell its frame.
    Unreadable,
}

impl Topics {
    pub(crate) fn new(stream: &Stream, model: &Model, served: &Served) -> Self {
        let topics =
            stream.topics().into_iter().map(|one| (served.source_topic(one.name), one.types));
        let (topics, owner) = (Vec::from_iter(topics), stream.owner().to_owned());
        let decoder = stream.decoder(model);
        let trees = [format!("/{STATIC_TOPIC}"), served.topic(&owner, STATIC_TOPIC)];
        let trees = trees.into_iter().filter(|_| decoder.takes_transforms()).collect();
        let offsets = (0..topics.len()).map(|topic| stream.time_offset(topic)).collect();
        Self {
            owner,
            topics,
            unused: decoder.clone(),
            prompt: decoder.clone(),
            decoder,
            trees,
            offsets,
        }
    }

    /// `what` names it in the diagnostics, after its owner.
    pub(crate) fn feed(&self, topic: usize, what: &str) -> Feed {
        let (name, (topic, types)) = (format!("{} {what}", self.owner), &self.topics[topic]);
        Feed { name, topic: topic.clone(), kinds: types.to_vec(), steady: true }
    }

    /// The time of a message's rows: its stamp, with the topic's `time_offset`.
    pub(crate) fn stamp(&self, topic: usize, heard: &Heard) -> Stamp {
        Stamp(heard.stamp().0.saturating_add(self.offsets.get(topic).map_or(0, |offset| offset.0)))
    }

    /// The rows that a message gives, unless it is refused. Whatever is wrong with it is counted.
    pub(crate) fn decode(&mut self, topic: usize, heard: &Heard, tally: &mut Tally) -> Option<Log> {
        let before = self.decoder.counts(topic);
        let outcome = self.decoder.push(topic, heard.kind, &heard.bytes, heard.receipt.now);
        let refusal = outcome.as_ref().err().map(ToString::to_string);
        tally.count(before, refusal, self.decoder.counts(topic));
        outcome.ok()
    }

    /// The rows that a message of the stream's own topic gives at once, with the driver's pose.
    /// Nothing is counted: [`Self::decode`] gets the message too.
    pub(crate) fn glance(&mut self, heard: &Heard) -> Option<([Log; 2], Option<Pose>)> {
        let topic = self.topics.len() - 1;
        let log = self.prompt.push(topic, heard.kind, &heard.bytes, heard.receipt.now).ok()?;
        let stamps = [heard.stamp(), self.stamp(topic, heard)];
        let pose = self.prompt.reported_pose().filter(|(at, _)| stamps.contains(at));
        Some(([log, self.prompt.flush()], pose.map(|(_, pose)| pose)))
    }

    /// Forgets every message, but not the transforms, which are published once.
    pub(crate) fn restart(&mut self) {
        (self.decoder, self.prompt) = (self.unused.clone(), self.unused.clone());
    }

    pub(super) fn take_transforms(&mut self, bytes: &[u8]) -> Result<(), Refusal> {
        self.unused.push_transforms(bytes)?;
        self.prompt.push_transforms(bytes)?;
        self.decoder.push_transforms(bytes)
    }

    /// Tries a message on a decoder that has had no other.
    pub(super) fn placing(&self, topic: usize, heard: &Heard) -> Placing {
        if self.trees.is_empty() || topic >= self.topics.len() {
            return Placing::Plain;
        }
        let mut trial = self.unused.clone();
        let outcome = trial.push(topic, heard.kind, &heard.bytes, heard.receipt.now);
        if trial.lacks_transforms() {
            Placing::Unknown
        } else if !trial.mountings().is_empty() {
            Placing::Mounted
        } else if outcome.is_err() {
            Placing::Unreadable
        } else {
            Placing::Plain
        }
    }
}
