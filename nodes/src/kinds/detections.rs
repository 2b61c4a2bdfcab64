//! An explorer's detections, numbered for the outlier budget.

use std::cell::RefCell;
use std::rc::Rc;

use estimator::Detection;
use estimator::engine::{Log, Measurement, Model};
use estimator::sensors::detections::{Detector, Ranks};
use mission::io::Stream;
use r2r::electroloc_msgs::msg::{Measurements, Sighting};

use super::kind::{Kind, Need, Sensors, Shared};
use super::records::Label;
use super::roster::Roster;
use crate::convert::{ToEngine, ToRos};
use crate::diagnostics::Tally;
use crate::link::{Item, Outbox};
use crate::navigation::Navigation;
use crate::sensing::{Event, Feed, Sensor, Topics};
use crate::{Heard, Node};

pub(super) const KIND: Kind =
    Kind { name: "detections", node: "odometry", sensors, unpack, need: Need::WhenInTime };

fn sensors(
    _: &mut Node<Event>,
    model: &Model,
    streams: &[&Stream],
    shared: &mut Shared,
) -> Sensors {
    let served = &shared.served;
    let own = streams.iter().filter(|stream| served.includes(stream.owner()));
    let sensors = own.map(|stream| {
        let (topics, label) = (Topics::new(stream, model, served), Label::new(stream, model));
        let detector = model.detections().get(stream.number()).cloned().unwrap_or_default();
        let (ranks, navigation) = (Ranks::new(&detector), shared.navigations.get(&stream.number()));
        Box::new(Detections { topics, label, ranks, detector, navigation: navigation.cloned() })
            as _
    });
    Ok(sensors.collect())
}

fn unpack(batch: &Measurements, roster: &mut Roster, all: &mut Vec<Measurement>) {
    all.extend(batch.sightings.iter().filter_map(|one| {
        Some(Measurement::Detections(
            roster.explorer(&one.explorer)?,
            ToEngine::<Detection>::to_engine(one).into(),
        ))
    }));
}

struct Detections {
    topics: Topics,
    label: Label,
    detector: Detector,
    ranks: Ranks,
    navigation: Option<Rc<RefCell<Navigation>>>,
}

impl Sensor for Detections {
    /// A sensor that sees nothing may say nothing, but the diagnostics cannot tell that from a dead one.
    fn feeds(&self) -> Vec<Feed> {
        vec![self.topics.feed(0, "detections")]
    }

    fn take(&mut self, _: usize, heard: Heard, tallies: &mut [Tally], outbox: &mut Outbox) {
        let Some(Log::Detections(number, scan)) = self.topics.decode(0, &heard, &mut tallies[0])
        else {
            return;
        };
        for mut row in scan {
            if let Some(navigation) = &self.navigation {
                navigation.borrow_mut().navigator.take_detection(&self.detector, &row);
            }
            row.rank = Some(self.ranks.of(&row));
            if row.is_plain() {
                let explorer = self.topics.owner.clone();
                outbox.push(Item::Sighting(Sighting { explorer, ..row.detection.to_ros() }));
            } else {
                let measurement = Measurement::Detections(number, row);
                self.label.send(&measurement, Vec::new(), &mut tallies[0], outbox);
            }
        }
    }

    fn restart(&mut self) {
        self.topics.restart();
        self.ranks = Ranks::new(&self.detector);
    }

    fn topics(&mut self) -> Option<&mut Topics> {
        Some(&mut self.topics)
    }
}
