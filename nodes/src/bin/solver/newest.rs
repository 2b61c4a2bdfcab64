//! Each explorer's newest set on a topic of its own, for its navigator and for late subscribers.

use anyhow::Result;
use estimator::engine::Model;
use nodes::clock::Every;
use nodes::link::newest_enclosure;
use nodes::{Node, Output, qos};
use r2r::electroloc_msgs::msg::{Enclosure, Enclosures};
use r2r::std_msgs::msg::Header;

use crate::Event;

/// One explorer's sets are at least this many seconds of wall time apart.
const PERIOD: f64 = 0.015;

pub struct Newest {
    output: Output<Enclosures>,
    pace: Every,
    owed: Option<Enclosure>,
}

impl Newest {
    pub fn for_each(node: &mut Node<Event>, model: &Model) -> Result<Vec<Self>> {
        let each = model.world.explorers.iter().map(|explorer| {
            let output = node.publisher(&newest_enclosure(&explorer.name), qos::LATCHED)?;
            Ok(Self { output, pace: Every::seconds(PERIOD), owed: None })
        });
        each.collect()
    }

    /// A row that comes too soon after the last goes out with a later call.
    pub fn publish(&mut self, header: &Header, run: u64, row: Option<&Enclosure>) {
        self.owed = row.cloned().or(self.owed.take());
        if self.owed.is_some() && self.pace.due() {
            let enclosures = Vec::from_iter(self.owed.take());
            self.output.send(&Enclosures {
                header: header.clone(),
                run,
                enclosures,
                currents: vec![],
            });
        }
    }

    pub fn is_owing(&self) -> bool {
        self.owed.is_some()
    }

    /// `empty` takes the place of the last run's set.
    pub fn restart(&mut self, empty: &Enclosures) {
        self.owed = None;
        self.output.send(empty);
    }
}
