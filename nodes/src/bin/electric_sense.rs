//! Turns each beacon's currents, or bits, into among constraints for the solver.
//!
//! It also serves the start-up of a team whose beacons begin as explorers: it announces
//! when a robot is electrically isolated, and tells the solver once that robot says it has halted.

use std::process::ExitCode;

use anyhow::Result;
use estimator::{BeaconSite, ElectricLaw, ElectricSample, ElectricSense, Isolation, Stamp};
use mission::messages::{CurrentDecoder, MessageType};
use mission::{Mission, Source};
use nodes::convert::ToRos;
use nodes::diagnostics::{Fault, Tally};
use nodes::link::{Item, Outbox};
use nodes::sensing::{self, Event, Feed, Sensor};
use nodes::setup::{self, Served};
use nodes::{Heard, Node, Output, log, qos};
use r2r::electroloc_msgs::msg::{BeaconReading, ExplorerCurrent, Halt};
use r2r::std_msgs::msg::Bool;

/// The topic of an electric sensor.
struct Electrodes {
    robot: String,
    topic: String,
    decoder: CurrentDecoder,
}

impl Electrodes {
    fn new(robot: &str, source: &Source, served: &Served) -> Self {
        let topic = served.source_topic(&source.topic);
        Self { robot: robot.to_owned(), topic, decoder: CurrentDecoder::default() }
    }

    fn feed(&self, what: &str) -> Feed {
        Feed::new(format!("{} {what}", self.robot), self.topic.clone(), MessageType::CURRENTS)
    }

    fn samples(&mut self, heard: &Heard, tally: &mut Tally) -> Vec<ElectricSample> {
        if heard.stamp() == Stamp(0) && !heard.has_header() {
            tally.fault(Fault::Rejected, "a message without a header came before any /clock");
            return Vec::new();
        }
        let before = self.decoder.counts();
        let outcome = self.decoder.push(heard.kind, &heard.bytes, heard.receipt.now);
        tally.decoded(before, outcome, self.decoder.counts())
    }
}

/// An explorer's own current is passed on for the map.
impl Sensor for Electrodes {
    fn feeds(&self) -> Vec<Feed> {
        vec![self.feed("own current")]
    }

    fn take(&mut self, _: usize, heard: Heard, tallies: &mut [Tally], outbox: &mut Outbox) {
        for sample in self.samples(&heard, &mut tallies[0]) {
            outbox.push(Item::Current(ExplorerCurrent {
                explorer: self.robot.clone(),
                ..sample.to_ros()
            }));
        }
    }

    fn restart(&mut self) {
        self.decoder = CurrentDecoder::default();
    }
}

struct Beacon {
    electrodes: Electrodes,
    law: ElectricLaw,
    explorers: usize,
    sense: ElectricSense,
    start_up: Option<StartUp>,
}

/// What a beacon has that starts as an explorer.
struct StartUp {
    explorer: String,
    dwell: f64,
    isolation: Isolation,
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
        [self.electrodes.feed("current")].into_iter().chain(halts).collect()
    }

    fn take(&mut self, feed: usize, heard: Heard, tallies: &mut [Tally], outbox: &mut Outbox) {
        if let Some(start_up) = self.start_up.as_mut().filter(|_| feed == 1) {
            return start_up.halt(&heard, outbox);
        }
        for sample in self.electrodes.samples(&heard, &mut tallies[0]) {
            self.start_up.iter_mut().for_each(|start_up| start_up.sense(&sample));
            match self.sense.push(&sample) {
                Ok(reading) => {
                    let beacon = self.electrodes.robot.clone();
                    outbox.push(Item::Reading(BeaconReading { beacon, ..reading.to_ros() }));
                }
                Err(cause) => {
                    tallies[0].fault(Fault::Rejected, format!("a sample is dropped: {cause}"))
                }
            }
        }
    }

    fn restart(&mut self) {
        self.electrodes.restart();
        self.sense = ElectricSense::new(&self.law, self.explorers);
        if let Some(start_up) = &mut self.start_up {
            (start_up.isolation, start_up.halted) =
                (Isolation::new(&self.law, start_up.dwell), false);
        }
    }
}

impl StartUp {
    fn new(
        node: &mut Node<Event>,
        served: &Served,
        explorer: &str,
        law: &ElectricLaw,
        dwell: f64,
    ) -> Result<Self> {
        Ok(Self {
            explorer: explorer.to_owned(),
            dwell,
            isolation: Isolation::new(law, dwell),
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
            log::info(format!("{} halted at {stamp} s and serves as a beacon", self.explorer));
        }
        outbox.push(Item::Halt(Halt { explorer: self.explorer.clone(), stamp: stamp.to_ros() }));
    }
}

fn sensors(node: &mut Node<Event>, mission: &Mission) -> Result<Vec<Box<dyn Sensor>>> {
    let (model, served) = (&mission.model, Served::chosen(&mut node.parameters, mission)?);
    let about = "How long a robot must sense only the ambient current to be isolated (s)";
    let dwell = node.parameters.positive("isolation_time", 2.0, about)?;
    let mut sensors: Vec<Box<dyn Sensor>> = Vec::new();
    for (beacon, source) in model.beacons.iter().zip(&mission.beacons) {
        let carrier = match beacon.site {
            BeaconSite::Explorer(explorer) => Some(&*model.explorers[explorer].name),
            BeaconSite::Fixed(_) => None,
        };
        let is_served =
            served.includes(&beacon.name) || carrier.is_some_and(|name| served.includes(name));
        let Some(law) = model.electric.as_ref().filter(|_| is_served) else { continue };
        sensors.push(Box::new(Beacon {
            electrodes: Electrodes::new(&beacon.name, source, &served),
            law: law.clone(),
            explorers: model.explorers.len(),
            sense: ElectricSense::new(law, model.explorers.len()),
            start_up: carrier
                .map(|name| StartUp::new(node, &served, name, law, dwell))
                .transpose()?,
        }));
    }
    for (explorer, sources) in model.explorers.iter().zip(&mission.explorers) {
        if let Some(source) = sources.current.as_ref().filter(|_| served.includes(&explorer.name)) {
            sensors.push(Box::new(Electrodes::new(&explorer.name, source, &served)));
        }
    }
    Ok(sensors)
}

fn main() -> ExitCode {
    nodes::run(|| async {
        let mut node = Node::new("electric_sense")?;
        let Some(mission) = setup::mission(&mut node).await? else { return Ok(()) };
        let sensors = sensors(&mut node, &mission)?;
        sensing::serve(node, sensors).await
    })
}
