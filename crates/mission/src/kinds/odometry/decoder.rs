//! The topics of one explorer's odometry, from a bag or live.

use estimator::engine::Model;
use estimator::navigation::Reading;
use estimator::sensors::odometry::OdometryRow;
use estimator::{Pose, Stamp};

use super::Role;
use super::messages::Reader;
use super::report::{Report, Setup};
use super::resolver::Resolver;
use super::watch::ReadingWatch;
use crate::ros::{Counts, Decoded, Frames, Gate, Merger, Message, Mounting, Refusal};
use crate::span::span;
use crate::stream::checks::{self, SUSPECT_TURN_RATE};
use crate::stream::{Context, Decode};
use crate::{Result, Warning};

#[derive(Clone, Debug)]
pub(crate) struct OdometryDecoder {
    setup: Setup,
    /// The velocities' comes last.
    topics: Vec<Topic>,
    resolver: Resolver,
    merger: Merger,
    watch: ReadingWatch,
    has_rows: bool,
    /// The rows without lock that a bag's warnings have told of, or need not tell of.
    told: u64,
}

#[derive(Clone, Debug)]
struct Topic {
    reader: Reader,
    gate: Gate<Report>,
    /// What a bag gave, which is resolved once it can be sorted.
    collected: Vec<Report>,
    /// What the mission must say before these messages can be read.
    undeclared: Option<&'static str>,
}

impl Topic {
    fn name(&self) -> &str {
        &self.reader.feed.source.topic
    }
}

impl OdometryDecoder {
    pub(super) fn new(setup: Setup, model: &Model) -> Self {
        let topics = Vec::from_iter(setup.stream.feeds().map(|(role, feed)| {
            let (owner, has_offset) = (&setup.stream.owner, feed.offset.is_some());
            let mounting = Mounting::new(model, owner, &feed.source, has_offset);
            let (gate, collected) = Default::default();
            Topic {
                reader: Reader::new(role, feed.clone(), mounting),
                gate,
                collected,
                undeclared: None,
            }
        }));
        let (resolver, merger) = (Resolver::new(), Merger::new(topics.len() - 1));
        Self {
            setup,
            topics,
            resolver,
            merger,
            watch: Default::default(),
            has_rows: false,
            told: 0,
        }
    }

    fn is_motion(&self, topic: usize) -> bool {
        topic + 1 == self.topics.len()
    }

    /// The topic that gives what this role does.
    fn of_role(&self, role: Role) -> &Topic {
        let own = self.topics.iter().find(|topic| topic.reader.role == role);
        own.unwrap_or(&self.topics[self.topics.len() - 1])
    }

    /// The reports that may now be used.
    fn decode(
        &mut self,
        topic: usize,
        type_name: &str,
        bytes: &[u8],
        at: Stamp,
    ) -> Decoded<Vec<Report>> {
        let Topic { reader, gate, undeclared, .. } = &mut self.topics[topic];
        let Some(read) = reader.read(type_name, bytes, &self.setup, &mut gate.counts).transpose()
        else {
            return Ok(Vec::new());
        };
        if let Err(Refusal::Undeclared(cause)) = read {
            *undeclared = Some(cause);
        }
        // The gate knows an unset stamp by its zero, so the offset is added behind it.
        let mut reports = gate.pass(read.map(|report| (report.row.stamp, report)), at)?;
        for Report { row, .. } in &mut reports {
            row.stamp = reader.feed.source.shifted(row.stamp);
        }
        Ok(reports)
    }

    fn watched(&mut self, rows: Vec<OdometryRow>) -> Vec<OdometryRow> {
        rows.iter().for_each(|row| self.watch.push(row, &self.setup));
        rows
    }

    fn all_findings(&self, is_whole: bool) -> Vec<String> {
        let mut found = Vec::new();
        for topic in self.topics.iter().rev() {
            found.extend(topic.reader.findings(&self.setup).into_iter().map(|text| (topic, text)));
        }
        let motion =
            self.resolver.findings(&self.setup).into_iter().map(|text| (Role::Motion, text));
        let missed = self.watch.never_measured(&self.setup, is_whole);
        let missed = missed.into_iter().map(|(_, role, text)| (role, text));
        let others = motion.chain(self.watch.findings(&self.setup)).chain(missed);
        found.extend(others.map(|(role, text)| (self.of_role(role), text)));
        found.into_iter().map(|(topic, text)| format!("{}: {text}", topic.name())).collect()
    }
}

impl Decode<OdometryRow> for OdometryDecoder {
    fn push(
        &mut self,
        topic: usize,
        type_name: &str,
        bytes: &[u8],
        receipt: Stamp,
    ) -> Decoded<Vec<OdometryRow>> {
        let mut rows = Vec::new();
        for report in self.decode(topic, type_name, bytes, receipt)? {
            if self.is_motion(topic) {
                let resolved = self.resolver.push(report, &self.setup);
                resolved.into_iter().for_each(|row| self.merger.row(row, &mut rows));
            } else {
                self.merger.reading(topic, report.row, &mut rows);
            }
        }
        Ok(self.watched(rows))
    }

    /// A row whose rates only the next message tells goes on waiting.
    fn flush(&mut self) -> Vec<OdometryRow> {
        let mut rows = Vec::new();
        self.merger.flush(&mut rows);
        self.watched(rows)
    }

    fn end(&mut self) -> Vec<OdometryRow> {
        let mut rows = Vec::new();
        self.resolver.end().into_iter().for_each(|row| self.merger.row(row, &mut rows));
        self.merger.end(&mut rows);
        self.watched(rows)
    }

    fn counts(&self, topic: usize) -> Counts {
        let lost_lock = if self.is_motion(topic) { self.resolver.lost() - self.told } else { 0 };
        Counts { lost_lock, ..self.topics[topic].gate.counts }
    }

    fn take_frames(&mut self, frames: &Frames) {
        self.topics.iter_mut().for_each(|topic| topic.reader.mounting.take_frames(frames));
    }

    fn mountings(&self) -> Vec<&Mounting> {
        self.topics.iter().rev().map(|topic| &topic.reader.mounting).collect()
    }

    fn findings(&self) -> Vec<String> {
        self.all_findings(false)
    }

    fn reported_pose(&self) -> Option<(Stamp, Pose)> {
        self.of_role(Role::Motion).reader.reported_pose
    }

    fn reading(&self, topic: usize) -> Option<&Reading> {
        self.topics.get(topic)?.reader.reading.as_ref()
    }

    fn collect(
        &mut self,
        topic: usize,
        message: &Message,
        _: &mut Vec<OdometryRow>,
        _: &Context,
    ) -> Decoded<()> {
        let reports = self.decode(topic, &message.type_name, &message.data, message.time)?;
        self.topics[topic].collected.extend(reports);
        Ok(())
    }

    fn finish(&mut self, done: &mut Vec<OdometryRow>, context: &Context) -> Result<Vec<Warning>> {
        let (mut logs, mut found) = (Vec::new(), Vec::new());
        for topic in &mut self.topics {
            topic.gate.finish();
            let lacks = topic.undeclared.map(str::to_owned).or(topic.reader.frames.lacks_wanted());
            if let Some(cause) = lacks {
                return Err(context.error(format!("{}: {cause}", topic.name())));
            }
            let mut reports = std::mem::take(&mut topic.collected);
            let stamps = reports.iter().map(|report| report.row.stamp);
            found.extend(checks::time_restarts(topic.name(), stamps));
            reports.sort_by_key(|report| report.row.stamp);
            logs.push(reports);
        }
        let rows = self.resolver.all(logs.pop().unwrap_or_default(), &self.setup);
        let (name, stamps) = (self.of_role(Role::Motion).name(), rows.iter().map(|row| row.stamp));
        checks::check_topic_span(name, stamps.clone()).map_err(|cause| context.error(cause))?;
        let rates = rows.iter().filter_map(|row| row.yaw_rate);
        found.extend(checks::topic_in_degrees(name, "the yaw rate", SUSPECT_TURN_RATE, rates));
        let sides = Vec::from_iter(
            logs.into_iter().map(|log| Vec::from_iter(log.into_iter().map(|r| r.row))),
        );
        for (topic, readings) in self.topics.iter().zip(&sides) {
            let apart = super::checks::out_of_step(readings, span(stamps.clone()));
            found.extend(apart.map(|cause| format!("{}: {cause}", topic.name())));
        }
        (self.has_rows, self.told) = (!rows.is_empty(), self.resolver.lost());
        *done = self.watched(Merger::merge(rows, sides));
        found.extend(self.all_findings(true));
        Ok(found.into_iter().map(|cause| context.warning(cause)).collect())
    }

    fn explain(&self, topic: usize, remark: String) -> std::result::Result<String, String> {
        let counts = self.counts(topic);
        match self.is_motion(topic) {
            true if !self.has_rows => Err(remark),
            true if counts.dropped() > counts.duplicate => {
                Ok(remark + "; `start` and `end` apply to the first and the last row that is kept")
            }
            _ => Ok(remark),
        }
    }
}
