//! A beacon's currents as readings, and the start-up of one that begins as an explorer.

use anyhow::Result;
use estimator::engine::{Measurement, Model};
use estimator::{BeaconSite, ElectricSample, ElectricSense, Isolation, Stamp};
use mission::io::Stream;
use mission::text::when;
use r2r::electroloc_msgs::msg::{BeaconReading, Halt, Measurements};
use r2r::std_msgs::msg::Bool;

use super::kind::{Kind, Need, Sensors, Shared};
use super::probes::samples;
use super::roster::Roster;
use crate::convert::{ToEngine, ToRos};
use crate::diagnostics::{Fault, Tally};
use crate::link::{Item, Outbox};
use crate::sensing::{Event, Feed, Sensor, Topics};
use crate::setup::Served;
use crate::{Heard, Node, Output, log, qos};

pub(super) const KIND: Kind =
    Kind { name: "beacons", node: "electric_sense", sensors, unpack, need: Need::WhenInTime };

fn sensors(
    node: &mut Node<Event>,
    model: &Model,
    streams: &[&Stream],
    shared: &mut Shared,
) -> Sensors {
    let served = &shared.served;
    let about = "How long a robot must sense only the ambient current to be isolated (s)";
    let dwell = node.parameters.positive("isolation_time", 2.0, about)?;
    let mut sensors: Vec<Box<dyn Sensor>> = Vec::new();
    for ((_, beacon), stream) in model.beacons().iter().zip(streams) {
        let carrier = match beacon.site {
            BeaconSite::Explorer(explorer) => Some(&*model.world.explorers[explorer].name),
            BeaconSite::Fixed(_) => None,
        };
        let is_served =
            served.includes(&beacon.name) || carrier.is_some_and(|name| served.includes(name));
        let sensing = model.world.electric.as_ref().zip(beacon.sense(&model.world));
        let Some((law, sense)) = sensing.filter(|_| is_served) else { continue };
        let isolation = Isolation::new(law, dwell).with_baseline(model.world.baseline);
        sensors.push(Box::new(Beacon {
            topics: Topics::new(stream, model, served),
            fresh: sense.clone(),
            sense,
            start_up: carrier
                .map(|name| StartUp::new(node, served, name, isolation))
                .transpose()?,
        }));
    }
    Ok(sensors)
}

fn unpack(batch: &Measurements, roster: &mut Roster, all: &mut Vec<Measurement>) {
    all.extend(batch.readings.iter().filter_map(|one| {
        Some(Measurement::Beacons(roster.beacon(&one.beacon)?, one.to_engine()))
    }));
}

struct Beacon {
    topics: Topics,
    sense: ElectricSense,
    /// As it was before any sample.
    fresh: ElectricSense,
    start_up: Option<StartUp>,
}

/// What a beacon has that starts as an explorer.
struct StartUp {
    explorer: String,
    isolation: Isolation,
    /// As it was before any sample.
    fresh: Isolation,
    announced: Option<bool>,
    output: Output<Bool>,
    halted_topic: String,
    halted: bool,
}

impl Sensor for Beacon {
    fn feeds(&self) -> Vec<Feed> {
        let halts = self.start_up.iter().map(|start_up| Feed {
            name: format!("{} halt", start_up.explorer),
            topic: start_up.halted_topic.clone(),
            kinds: vec!["std_msgs/msg/Header"],
            steady: false,
        });
        [self.topics.feed(0, "current")].into_iter().chain(halts).collect()
    }

    fn take(&mut self, feed: usize, heard: Heard, tallies: &mut [Tally], outbox: &mut Outbox) {
        if let Some(start_up) = self.start_up.as_mut().filter(|_| feed == 1) {
            return start_up.halt(&heard, outbox);
        }
        for sample in samples(&mut self.topics, &heard, &mut tallies[0]) {
            self.start_up.iter_mut().for_each(|start_up| start_up.sense(&sample));
            match self.sense.push(&sample) {
                Ok(reading) => {
                    let beacon = self.topics.owner.clone();
                    outbox.push(Item::Reading(BeaconReading { beacon, ..reading.to_ros() }));
                }
                Err(cause) => {
                    tallies[0].fault(Fault::Rejected, format!("a sample is dropped: {cause}"))
                }
            }
        }
    }

    fn restart(&mut self) {
        self.topics.restart();
        self.sense = self.fresh.clone();
        if let Some(start_up) = &mut self.start_up {
            (start_up.isolation, start_up.halted) = (start_up.fresh.clone(), false);
        }
    }

    fn topics(&mut self) -> Option<&mut Topics> {
        Some(&mut self.topics)
    }
}

impl StartUp {
    fn new(
        node: &mut Node<Event>,
        served: &Served,
        explorer: &str,
        isolation: Isolation,
    ) -> Result<Self> {
        Ok(Self {
            explorer: explorer.to_owned(),
            fresh: isolation.clone(),
            isolation,
            announced: None,
            output: node.publisher(&served.topic(explorer, "isolated"), qos::LATCHED)?,
            halted_topic: served.topic(explorer, "halted"),
            halted: false,
        })
    }

    fn sense(&mut self, sample: &ElectricSample) {
        let isolated = self.isolation.push(sample);
        if self.announced.replace(isolated) != Some(isolated) {
            self.output.send(&Bool { data: isolated });
        }
    }

    /// Only the robot knows that it stands still, so isolation alone never makes a halt.
    fn halt(&mut self, heard: &Heard, outbox: &mut Outbox) {
        let stamp = [heard.stamp(), heard.receipt.now].into_iter().find(|&stamp| stamp != Stamp(0));
        let Some(stamp) = stamp else { return };
        if !std::mem::replace(&mut self.halted, true) {
            let time = when(stamp, Stamp(0));
            log::info(format!("{} halted at {time} and serves as a beacon", self.explorer));
        }
        outbox.push(Item::Halt(Halt { explorer: self.explorer.clone(), stamp: stamp.to_ros() }));
    }
}
