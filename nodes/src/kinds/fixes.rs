//! The fixes of an explorer's position sensors, numbered for their outlier budgets.

use std::cell::RefCell;
use std::rc::Rc;

use estimator::engine::{Log, Measurement, Model};
use estimator::sensors::fixes::Receiver;
use mission::io::Stream;

use super::kind::{Kind, Need, Sensors, Shared};
use super::records::Label;
use crate::diagnostics::Tally;
use crate::link::Outbox;
use crate::navigation::Navigation;
use crate::sensing::{Event, Feed, Sensor, Topics};
use crate::{Heard, Node};

pub(super) const KIND: Kind =
    Kind { name: "fixes", node: "odometry", sensors, unpack: |_, _, _| (), need: Need::Always };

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
        let receiver = model.fixes().get(stream.number()).cloned();
        let navigation = receiver.as_ref().and_then(|it| shared.navigations.get(&it.explorer));
        let listener = navigation.cloned().zip(receiver);
        Box::new(Fixes { topics, label, next_rank: None, listener }) as _
    });
    Ok(sensors.collect())
}

struct Fixes {
    topics: Topics,
    label: Label,
    next_rank: Option<u64>,
    listener: Option<(Rc<RefCell<Navigation>>, Receiver)>,
}

impl Fixes {
    fn send(&mut self, log: Log, tally: &mut Tally, outbox: &mut Outbox) {
        let Log::Fixes(number, fixes) = log else { return };
        for mut fix in fixes {
            if let Some((navigation, receiver)) = &self.listener {
                navigation.borrow_mut().navigator.take_fix(receiver, &fix);
            }
            // Counting from the first stamp, in nanoseconds, leaves a hole after a restart of this
            // node: the fixes that it missed must not make the others look consecutive.
            let rank = self.next_rank.unwrap_or(fix.stamp.0.max(0) as u64);
            (fix.rank, self.next_rank) = (Some(rank), Some(rank + 1));
            self.label.send(&Measurement::Fixes(number, fix), Vec::new(), tally, outbox);
        }
    }
}

impl Sensor for Fixes {
    /// A receiver under water is silent for most of a dive.
    fn feeds(&self) -> Vec<Feed> {
        let what = format!("{} fixes", self.label.sensor());
        vec![Feed { steady: false, ..self.topics.feed(0, &what) }]
    }

    fn take(&mut self, _: usize, heard: Heard, tallies: &mut [Tally], outbox: &mut Outbox) {
        if let Some(log) = self.topics.decode(0, &heard, &mut tallies[0]) {
            self.send(log, &mut tallies[0], outbox);
        }
    }

    fn release(&mut self, last: bool, tallies: &mut [Tally], outbox: &mut Outbox) {
        if last {
            let log = self.topics.decoder.end();
            self.send(log, &mut tallies[0], outbox);
        }
    }

    fn restart(&mut self) {
        self.topics.restart();
        self.next_rank = None;
    }

    fn topics(&mut self) -> Option<&mut Topics> {
        Some(&mut self.topics)
    }
}
