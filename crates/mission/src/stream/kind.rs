//! The parts of a kind of stream. The compiler asks for each of them.

use std::fmt::Debug;

use estimator::engine::{Log, Measurement, Model};
use estimator::navigation::Reading;
use estimator::{Pose, Stamp};
use serde_json::Value;

use super::checks::OdometrySpans;
use super::draft::Draft;
use super::source::{Context, Owner, Source};
use crate::ros::{Counts, Decoded, Frames, Message, Mounting};
use crate::yaml::Node;
use crate::{OutputFolder, Result, Warning};

/// A kind's key in the mission file, and where it stands.
#[derive(Clone, Copy)]
pub(crate) enum Key {
    /// In the section of every explorer.
    EveryExplorer(&'static str),
    /// In the section of any explorer.
    AnyExplorer(&'static str),
    /// At the top level.
    Top(&'static str),
}

/// One of the topics that make up a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StreamTopic<'a> {
    /// As typed, or the default such as `/eel1/odom`.
    pub name: &'a str,
    /// The types that it may carry, such as `nav_msgs/msg/Odometry`.
    pub types: &'static [&'static str],
}

/// A kind of stream. A value is one stream, as the mission file declares it.
pub(crate) trait Kind: Clone + Debug + Send + Sync + 'static {
    /// One of [`Model::KINDS`].
    const NAME: &'static str;
    const KEY: Key;
    /// The first byte of each of its records in a journal.
    const TAGS: &'static [u8];
    type Row: Clone + Debug + Send + Sync;
    type Decoder: Decode<Self::Row>;

    fn owner(&self) -> &Owner;
    fn stamp(row: &Self::Row) -> Stamp;
    fn log(number: usize, rows: Vec<Self::Row>) -> Log;
    /// The rows of a log, if it is of this kind.
    fn rows(log: &Log) -> Option<&[Self::Row]>;

    /// Declares the sensors under its key to the draft's model, and returns their streams.
    fn read_key(node: &Node, draft: &mut Draft) -> Result<Vec<Self>>;
    /// Its entries under the key. Those of the streams that share the key are joined.
    fn write_key(&self, model: &Model) -> Value;
    /// The stream of a sensor that no mission file says more of, if the model has its owner.
    fn on_default_topic(model: &Model, number: usize) -> Option<Self>;

    /// All that may have a file, its own last.
    fn sources(&self) -> Vec<&Source>;
    fn read_files(&self, context: &Context, warnings: &mut Vec<Warning>) -> Result<Vec<Self::Row>>;
    fn write_files(&mut self, rows: &[Self::Row], model: &Model, to: &OutputFolder) -> Result<()>;

    /// Its own topic comes last, after those that add readings to its rows.
    fn topics(&self) -> Vec<StreamTopic<'_>>;
    fn decoder(&self, model: &Model) -> Self::Decoder;
    /// The messages that the decoder reads back as these rows, which share a stamp.
    fn encode(&self, rows: &[Self::Row]) -> Vec<Message>;
    /// Each topic with each type that [`Self::encode`] gives it, even if there are no rows.
    fn encoded_topics(&self, _rows: &[Self::Row]) -> Vec<(&str, &'static str)> {
        self.topics().into_iter().map(|topic| (topic.name, topic.types[0])).collect()
    }

    /// Appends the record of a measurement, if it is of this kind.
    fn write_record(measurement: &Measurement, bytes: &mut Vec<u8>) -> Option<()>;
    /// Reads the fields that follow one of its tags and the sensor's number.
    fn read_record(tag: u8, number: usize, bytes: &mut &[u8], model: &Model)
    -> Option<Measurement>;
    /// Takes out of `model` what an older release left out of a journal that may be resumed.
    fn match_older_journal(_model: &mut Model, _journalled: &Model) {}

    /// What is implausible in its rows, whether they came from files or from a bag.
    fn check(&self, rows: &[Self::Row], model: &Model, spans: &OdometrySpans) -> Vec<Warning>;
    /// Why the guarantee would not hold if a stretch of its rows were lost.
    fn check_hole(&self, model: &Model) -> std::result::Result<(), &'static str>;
}

/// Turns one stream's messages into rows. A topic is given by its index in [`Kind::topics`].
pub(crate) trait Decode<Row>: Clone + Debug + Send + Sync + 'static {
    /// Takes one message and returns the rows that are now complete.
    fn push(
        &mut self,
        topic: usize,
        type_name: &str,
        bytes: &[u8],
        receipt: Stamp,
    ) -> Decoded<Vec<Row>>;

    /// The rows that wait for another topic.
    fn flush(&mut self) -> Vec<Row> {
        Vec::new()
    }

    /// As [`Self::flush`], with the rows that wait for the next message of their own topic.
    fn end(&mut self) -> Vec<Row> {
        self.flush()
    }

    fn counts(&self, topic: usize) -> Counts;

    /// Hands the tree of `/tf_static` to each of its [`Mounting`]s, whenever that tree changes.
    fn take_frames(&mut self, _frames: &Frames) {}

    /// All that it keeps, so that what they used and doubt is told.
    fn mountings(&self) -> Vec<&Mounting> {
        Vec::new()
    }

    /// What is implausible in the messages so far, for the diagnostics of a live node.
    fn findings(&self) -> Vec<String> {
        Vec::new()
    }

    /// The pose that the latest message carried beside its readings.
    fn reported_pose(&self) -> Option<(Stamp, Pose)> {
        None
    }

    /// All that the latest message of a topic of attitude or depth said.
    fn reading(&self, _topic: usize) -> Option<&Reading> {
        None
    }

    /// As [`Self::push`] for a message of a bag, whose rows can wait until [`Self::finish`].
    fn collect(
        &mut self,
        topic: usize,
        message: &Message,
        rows: &mut Vec<Row>,
        _context: &Context,
    ) -> Decoded<()> {
        rows.extend(self.push(topic, &message.type_name, &message.data, message.time)?);
        Ok(())
    }

    /// Completes the rows at the end of a bag, and says what is implausible in its messages.
    fn finish(&mut self, rows: &mut Vec<Row>, context: &Context) -> Result<Vec<Warning>>;

    /// Adds what follows from a remark on a topic's counts; an error if that cannot be borne.
    fn explain(&self, _topic: usize, remark: String) -> std::result::Result<String, String> {
        Ok(remark)
    }
}
