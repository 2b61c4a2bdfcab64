//! Streams and decoders of any kind, so that the rest of the crate can loop over them.

use std::any::Any;
use std::collections::BTreeSet;
use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;

use estimator::engine::{Log, Model};
use estimator::navigation::Reading;
use estimator::{Pose, Stamp};
use serde_json::Value;

use super::checks::OdometrySpans;
use super::kind::{Decode, Kind, StreamTopic};
use super::source::{Context, Owner, Source};
use crate::ros::{Counts, Decoded, Frames, Message, Mounting, Refusal};
use crate::{OutputFolder, Result, Warning};

/// The rows of one sensor, and where they come from.
#[derive(Clone, Debug)]
pub struct Stream(pub(crate) Arc<dyn AnyKind>);

impl Stream {
    pub(crate) fn new(kind: impl Kind) -> Self {
        Self(Arc::new(kind))
    }

    pub(crate) fn of_kind<K: Kind>(&self) -> Option<&K> {
        (&*self.0 as &dyn Any).downcast_ref()
    }

    /// One of [`Model::KINDS`].
    pub fn kind(&self) -> &'static str {
        self.0.name()
    }

    /// The model's number for its sensor, among those of its kind.
    pub fn number(&self) -> usize {
        self.0.owner().number
    }

    /// The name of its explorer or beacon.
    pub fn owner(&self) -> &str {
        &self.0.owner().name
    }

    /// Its own topic comes last, after those that add readings to its rows, such as an IMU's.
    pub fn topics(&self) -> Vec<StreamTopic<'_>> {
        self.0.topics()
    }

    /// What is added to the stamps of one of its [`Self::topics`], by its index.
    pub fn time_offset(&self, topic: usize) -> Stamp {
        let name = self.topics().get(topic).map(|topic| topic.name);
        // Its own source is last in both lists, and may share its topic with another.
        let source = self.0.sources().into_iter().rfind(|source| Some(&*source.topic) == name);
        source.map_or(Stamp(0), |source| source.time_offset)
    }

    /// Where its sensors' mountings may be published: `/tf_static`, and the topic of that name in
    /// its owner's namespace and in each one that holds a topic of its own.
    pub fn transform_topics(&self) -> Vec<String> {
        let mut spaces = BTreeSet::from([String::new(), format!("/{}", self.owner())]);
        for topic in self.topics() {
            let name = format!("/{}", topic.name.trim_start_matches('/'));
            spaces.extend(name.match_indices('/').map(|(at, _)| name[..at].to_owned()));
        }
        spaces.into_iter().map(|space| space + "/tf_static").collect()
    }

    /// Whether its own rows come in the axes of REP 103, and so are not turned.
    pub fn has_ros_axes(&self) -> bool {
        self.0.sources().last().is_none_or(|source| source.axes == Default::default())
    }

    /// A decoder that has had no message yet. `model` is that of the stream's mission.
    pub fn decoder(&self, model: &Model) -> Decoder {
        self.0.decoder(model)
    }
}

/// [`Kind`], with a [`Log`] for its rows.
pub(crate) trait AnyKind: Any + Debug + Send + Sync {
    fn name(&self) -> &'static str;
    fn owner(&self) -> &Owner;
    fn write_key(&self, model: &Model) -> Value;
    fn sources(&self) -> Vec<&Source>;
    fn read_files(&self, context: &Context) -> Result<(Log, Vec<Warning>)>;
    /// Returns the stream that has those files.
    fn write_files(&self, log: &Log, model: &Model, to: &OutputFolder) -> Result<Stream>;
    fn topics(&self) -> Vec<StreamTopic<'_>>;
    fn decoder(&self, model: &Model) -> Decoder;
    /// Each run of rows that share a stamp.
    fn instants(&self, log: &Log) -> Vec<(Stamp, Range<usize>)>;
    fn encode(&self, log: &Log, instant: Range<usize>) -> Vec<Message>;
    fn encoded_topics(&self, log: &Log) -> Vec<(&str, &'static str)>;
    fn check(&self, log: &Log, model: &Model, spans: &OdometrySpans) -> Vec<Warning>;
    fn check_hole(&self, model: &Model) -> std::result::Result<(), &'static str>;
}

fn rows<K: Kind>(log: &Log) -> &[K::Row] {
    K::rows(log).expect("logs are indexed like streams")
}

impl<K: Kind> AnyKind for K {
    fn name(&self) -> &'static str {
        K::NAME
    }

    fn owner(&self) -> &Owner {
        K::owner(self)
    }

    fn write_key(&self, model: &Model) -> Value {
        K::write_key(self, model)
    }

    fn sources(&self) -> Vec<&Source> {
        K::sources(self)
    }

    fn read_files(&self, context: &Context) -> Result<(Log, Vec<Warning>)> {
        let mut warnings = Vec::new();
        let rows = K::read_files(self, context, &mut warnings)?;
        Ok((K::log(K::owner(self).number, rows), warnings))
    }

    fn write_files(&self, log: &Log, model: &Model, to: &OutputFolder) -> Result<Stream> {
        let mut written = self.clone();
        K::write_files(&mut written, rows::<K>(log), model, to)?;
        Ok(Stream::new(written))
    }

    fn topics(&self) -> Vec<StreamTopic<'_>> {
        K::topics(self)
    }

    fn decoder(&self, model: &Model) -> Decoder {
        let (number, decoder) = (K::owner(self).number, K::decoder(self, model));
        let (frames, collected) = Default::default();
        Decoder(Box::new(Decoding::<K> { number, decoder, frames, collected }))
    }

    fn instants(&self, log: &Log) -> Vec<(Stamp, Range<usize>)> {
        let (runs, mut end) = (rows::<K>(log).chunk_by(|a, b| K::stamp(a) == K::stamp(b)), 0);
        let instants = runs.map(|run| {
            end += run.len();
            (K::stamp(&run[0]), end - run.len()..end)
        });
        instants.collect()
    }

    fn encode(&self, log: &Log, instant: Range<usize>) -> Vec<Message> {
        K::encode(self, &rows::<K>(log)[instant])
    }

    fn encoded_topics(&self, log: &Log) -> Vec<(&str, &'static str)> {
        K::encoded_topics(self, rows::<K>(log))
    }

    fn check(&self, log: &Log, model: &Model, spans: &OdometrySpans) -> Vec<Warning> {
        K::check(self, rows::<K>(log), model, spans)
    }

    fn check_hole(&self, model: &Model) -> std::result::Result<(), &'static str> {
        K::check_hole(self, model)
    }
}

/// Turns the serialized messages of one stream into rows, in the axes of REP 103.
///
/// Bags and live topics share it, so both treat a NaN, a zero stamp or a duplicate alike, and
/// count it. A topic is given by its index in [`Stream::topics`].
#[derive(Debug)]
pub struct Decoder(pub(crate) Box<dyn AnyDecoder>);

impl Decoder {
    /// Takes one message and returns the rows that are now complete. A type without a header takes
    /// its time of receipt. A row may wait for other topics until the next row or [`Self::flush`].
    pub fn push(
        &mut self,
        topic: usize,
        type_name: &str,
        bytes: &[u8],
        receipt: Stamp,
    ) -> std::result::Result<Log, Refusal> {
        self.0.push(topic, type_name, bytes, receipt)
    }

    /// The rows that still wait for another topic. Call it when the input falls silent.
    pub fn flush(&mut self) -> Log {
        self.0.flush()
    }

    /// As [`Self::flush`], with a row that only the next message could complete. Call it when no
    /// more will come.
    pub fn end(&mut self) -> Log {
        self.0.end()
    }

    /// What became of one topic's messages.
    pub fn counts(&self, topic: usize) -> Counts {
        self.0.counts(topic)
    }

    /// Takes a `tf2_msgs/TFMessage` of `/tf_static`. It places the sensors of later messages by
    /// their frame ids, where the mission does not.
    pub fn push_transforms(&mut self, bytes: &[u8]) -> std::result::Result<(), Refusal> {
        self.0.push_transforms(bytes)
    }

    /// Whether any of its sensors may be placed by transforms.
    pub fn takes_transforms(&self) -> bool {
        self.0.mountings().into_iter().any(Mounting::is_open)
    }

    /// Whether a message has named a frame that transforms still to come might place.
    pub fn lacks_transforms(&self) -> bool {
        self.0.mountings().into_iter().any(Mounting::lacks_frame)
    }

    /// The mountings that it has taken from `/tf_static`, in words.
    pub fn mountings(&self) -> Vec<String> {
        self.0.mountings().into_iter().flat_map(Mounting::used).cloned().collect()
    }

    /// What is implausible in the messages and the transforms so far, with what to write.
    pub fn findings(&self) -> Vec<String> {
        let doubts = self.0.mountings().into_iter().flat_map(Mounting::doubts).cloned();
        doubts.chain(self.0.findings()).collect()
    }

    /// The robot's own pose in its odometry frame, if the latest message carried one.
    pub fn reported_pose(&self) -> Option<(Stamp, Pose)> {
        self.0.reported_pose()
    }

    /// All that the latest message of a topic of attitude or depth said, without waiting for a row.
    pub fn reading(&self, topic: usize) -> Option<&Reading> {
        self.0.reading(topic)
    }
}

impl Clone for Decoder {
    fn clone(&self) -> Self {
        self.0.copy()
    }
}

/// [`Decode`], with a [`Log`] for its rows.
pub(crate) trait AnyDecoder: Debug + Send + Sync {
    fn push(&mut self, topic: usize, type_name: &str, bytes: &[u8], at: Stamp) -> Decoded<Log>;
    fn flush(&mut self) -> Log;
    fn end(&mut self) -> Log;
    fn counts(&self, topic: usize) -> Counts;
    fn reported_pose(&self) -> Option<(Stamp, Pose)>;
    fn reading(&self, topic: usize) -> Option<&Reading>;
    fn collect(&mut self, topic: usize, message: &Message, context: &Context) -> Decoded<()>;
    fn finish(&mut self, context: &Context) -> Result<(Log, Vec<Warning>)>;
    fn explain(&self, topic: usize, remark: String) -> std::result::Result<String, String>;
    fn push_transforms(&mut self, bytes: &[u8]) -> Decoded<()>;
    /// Takes transforms ahead of their turn, for the frames that have none yet.
    fn foresee_transforms(&mut self, bytes: &[u8]) -> Decoded<()>;
    fn mountings(&self) -> Vec<&Mounting>;
    fn findings(&self) -> Vec<String>;
    fn copy(&self) -> Decoder;
}

#[derive(Clone, Debug)]
struct Decoding<K: Kind> {
    number: usize,
    decoder: K::Decoder,
    frames: Frames,
    collected: Vec<K::Row>,
}

impl<K: Kind> AnyDecoder for Decoding<K> {
    fn push(&mut self, topic: usize, type_name: &str, bytes: &[u8], at: Stamp) -> Decoded<Log> {
        Ok(K::log(self.number, self.decoder.push(topic, type_name, bytes, at)?))
    }

    fn flush(&mut self) -> Log {
        K::log(self.number, self.decoder.flush())
    }

    fn end(&mut self) -> Log {
        K::log(self.number, self.decoder.end())
    }

    fn counts(&self, topic: usize) -> Counts {
        self.decoder.counts(topic)
    }

    fn reported_pose(&self) -> Option<(Stamp, Pose)> {
        self.decoder.reported_pose()
    }

    fn reading(&self, topic: usize) -> Option<&Reading> {
        self.decoder.reading(topic)
    }

    fn collect(&mut self, topic: usize, message: &Message, context: &Context) -> Decoded<()> {
        self.decoder.collect(topic, message, &mut self.collected, context)
    }

    fn finish(&mut self, context: &Context) -> Result<(Log, Vec<Warning>)> {
        let mut rows = std::mem::take(&mut self.collected);
        let warnings = self.decoder.finish(&mut rows, context)?;
        Ok((K::log(self.number, rows), warnings))
    }

    fn explain(&self, topic: usize, remark: String) -> std::result::Result<String, String> {
        self.decoder.explain(topic, remark)
    }

    fn push_transforms(&mut self, bytes: &[u8]) -> Decoded<()> {
        if self.frames.take(bytes)? {
            self.decoder.take_frames(&self.frames);
        }
        Ok(())
    }

    fn foresee_transforms(&mut self, bytes: &[u8]) -> Decoded<()> {
        self.frames.fill(bytes)?;
        self.decoder.take_frames(&self.frames);
        Ok(())
    }

    fn mountings(&self) -> Vec<&Mounting> {
        self.decoder.mountings()
    }

    fn findings(&self) -> Vec<String> {
        self.decoder.findings()
    }

    fn copy(&self) -> Decoder {
        Decoder(Box::new(self.clone()))
    }
}
