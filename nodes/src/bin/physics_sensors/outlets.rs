//! The sensors' topics, as the mission names them.

use std::collections::BTreeMap;

use anyhow::Result;
use estimator::Recording;
use mission::Mission;
use mission::messages::Encoder;
use nodes::setup::Served;
use nodes::{Node, log};
use simulator::Event;

pub struct Outlets<'a> {
    encoder: Encoder<'a>,
    /// By the mission's name for the topic: its name in the graph, and its publisher.
    publishers: BTreeMap<&'a str, (String, r2r::PublisherUntyped)>,
}

impl<'a> Outlets<'a> {
    pub fn new<E: Send + 'static>(
        node: &mut Node<E>,
        served: &Served,
        mission: &'a Mission,
    ) -> Result<Self> {
        let nothing = Recording {
            explorers: vec![Default::default(); mission.explorers.len()],
            beacons: vec![Vec::new(); mission.beacons.len()],
        };
        let (encoder, mut publishers) = (Encoder(mission), BTreeMap::new());
        for (topic, kind) in encoder.topics(&nothing) {
            let name = served.source_topic(topic);
            publishers
                .insert(topic, (node.resolve(&name), node.raw_publisher(&name, kind.name())?));
        }
        Ok(Self { encoder, publishers })
    }

    /// The topics without a subscriber.
    pub fn unheard(&self) -> impl Iterator<Item = &str> {
        let heard = |publisher: &r2r::PublisherUntyped| {
            publisher.get_inter_process_subscription_count().is_ok_and(|count| count > 0)
        };
        self.publishers
            .values()
            .filter(move |(_, publisher)| !heard(publisher))
            .map(|(name, _)| &**name)
    }

    /// Publishes the samples of one instant. An explorer's detections go out as one scan.
    pub fn publish(&self, events: Vec<Event>) {
        let (mut messages, mut scans) = (Vec::new(), BTreeMap::<usize, Vec<_>>::new());
        for event in events {
            match event {
                Event::Odometry { explorer, sample, .. } => {
                    messages.extend(self.encoder.odometry(explorer, &sample))
                }
                Event::Detection { explorer, detection, .. } => {
                    scans.entry(explorer).or_default().push(detection)
                }
                Event::Current { explorer, sample } => {
                    messages.extend(self.encoder.own_current(explorer, &sample))
                }
                Event::Beacon { beacon, sample } => {
                    messages.push(self.encoder.beacon(beacon, &sample))
                }
            }
        }
        messages.extend(
            scans.iter().filter_map(|(&explorer, scan)| self.encoder.detections(explorer, scan)),
        );
        for message in messages {
            let (name, publisher) = &self.publishers[&*message.topic];
            if let Err(error) = publisher.publish_raw(&message.data) {
                log::warn(format!("cannot publish on {name}: {error}"));
            }
        }
    }
}
