//! An explorer's own current, which is passed on for the map.

use estimator::engine::{Log, Measurement, Model};
use estimator::{ElectricSample, Stamp};
use mission::io::Stream;
use r2r::electroloc_msgs::msg::{ExplorerCurrent, Measurements};

use super::kind::{Kind, Need, Sensors, Shared};
use super::roster::Roster;
use crate::convert::{ToEngine, ToRos};
use crate::diagnostics::{Fault, Tally};
use crate::link::{Item, Outbox};
use crate::sensing::{Event, Feed, Sensor, Topics};
use crate::{Heard, Node};

pub(super) const KIND: Kind =
    Kind { name: "probes", node: "electric_sense", sensors, unpack, need: Need::Never };

fn sensors(
    _: &mut Node<Event>,
    model: &Model,
    streams: &[&Stream],
    shared: &mut Shared,
) -> Sensors {
    let served = &shared.served;
    let own = streams.iter().filter(|stream| served.includes(stream.owner()));
    Ok(own.map(|stream| Box::new(Probe(Topics::new(stream, model, served))) as _).collect())
}

fn unpack(batch: &Measurements, roster: &mut Roster, all: &mut Vec<Measurement>) {
    all.extend(batch.currents.iter().filter_map(|one| {
        Some(Measurement::Probes(roster.explorer(&one.explorer)?, one.to_engine()))
    }));
}

/// The samples in a message of an electric sensor.
pub(super) fn samples(
    topics: &mut Topics,
    heard: &Heard,
    tally: &mut Tally,
) -> Vec<ElectricSample> {
    if heard.stamp() == Stamp(0) && !heard.has_header() {
        tally.fault(Fault::Rejected, "a message without a header came before any /clock");
        return Vec::new();
    }
    match topics.decode(0, heard, tally) {
        Some(Log::Probes(_, samples) | Log::Beacons(_, samples)) => samples,
        _ => Vec::new(),
    }
}

struct Probe(Topics);

impl Sensor for Probe {
    fn feeds(&self) -> Vec<Feed> {
        vec![self.0.feed(0, "own current")]
    }

    fn take(&mut self, _: usize, heard: Heard, tallies: &mut [Tally], outbox: &mut Outbox) {
        for sample in samples(&mut self.0, &heard, &mut tallies[0]) {
            outbox.push(Item::Current(ExplorerCurrent {
                explorer: self.0.owner.clone(),
                ..sample.to_ros()
            }));
        }
    }

    fn restart(&mut self) {
        self.0.restart();
    }

    fn topics(&mut self) -> Option<&mut Topics> {
        Some(&mut self.0)
    }
}
