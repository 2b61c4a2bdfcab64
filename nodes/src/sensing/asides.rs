//! The inputs of a sensing node that are no sensor's: static transforms, the solver's sets, and
//! the mission's end.

use std::collections::BTreeMap;

use anyhow::Result;
use r2r::WrappedTypesupport;
use r2r::electroloc_msgs::msg::Enclosures;

use super::{Event, Sensing, Settings, Slot};
use crate::clock::Reading;
use crate::link::newest_enclosure;
use crate::setup::{COMPLETE_TOPIC, TRANSFORMS};
use crate::{Heard, Input, Node, qos};

pub(super) enum Aside {
    /// Static transforms, for the sensors with these numbers.
    Transforms(Vec<usize>),
    /// The solver's newest set, for the sensor with this number.
    Set(usize),
    /// The mission is over.
    Complete,
}

impl Sensing {
    /// Subscribes to the inputs that are no sensor's, and numbers them from `first`.
    pub(super) fn hear_asides(
        node: &mut Node<Event>,
        sensors: &mut [Slot],
        first: usize,
        settings: &Settings,
    ) -> Result<Vec<Aside>> {
        let mut trees = BTreeMap::<String, (String, Vec<usize>)>::new();
        for (number, slot) in sensors.iter_mut().enumerate() {
            for topic in slot.sensor.topics().iter().flat_map(|topics| &topics.trees) {
                trees.entry(node.resolve(topic)).or_insert((topic.clone(), vec![])).1.push(number);
            }
        }
        let trees = trees.into_values();
        let trees =
            trees.map(|(topic, to)| (topic, TRANSFORMS, qos::STATIC, Aside::Transforms(to)));
        let complete = settings.at_station(COMPLETE_TOPIC);
        let sets = sensors.iter().enumerate().filter_map(|(number, slot)| {
            let topic = settings.at_station(&newest_enclosure(slot.sensor.explorer()?));
            Some((topic, "electroloc_msgs/msg/Enclosures", qos::LINK, Aside::Set(number)))
        });
        let all = trees.chain(sets).chain([(
            complete,
            "std_msgs/msg/Empty",
            qos::STREAM,
            Aside::Complete,
        )]);
        let heard = all.zip(first..).map(|((topic, kind, qos, aside), number)| {
            let input =
                move |bytes| Input::Heard(Heard { kind, bytes, receipt: Reading::default() });
            node.subscribe_raw(&topic, kind, qos, move |bytes| Event::Input(number, input(bytes)))?;
            Ok(aside)
        });
        heard.collect()
    }

    pub(super) fn take_aside(&mut self, aside: usize, heard: &Heard) {
        let sensors = match self.asides[aside] {
            Aside::Transforms(ref sensors) => sensors,
            Aside::Set(number) => {
                let set = Enclosures::from_serialized_bytes(&heard.bytes);
                return set.iter().for_each(|set| self.sensors[number].sensor.take_set(set));
            }
            Aside::Complete => return self.is_over = true,
        };
        for &number in sensors {
            let Slot { sensor, own, lobby, .. } = &mut self.sensors[number];
            let Some(topics) = sensor.topics() else { continue };
            match topics.take_transforms(&heard.bytes) {
                Ok(()) => lobby.review(topics),
                Err(cause) => {
                    self.tallies[own.end - 1].warn(format!("/tf_static is not used: {cause}"));
                }
            }
        }
    }
}
