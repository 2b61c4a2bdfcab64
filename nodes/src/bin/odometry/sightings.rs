//! An explorer's detections, numbered for the outlier budget.

use estimator::Detection;
use mission::Mission;
use mission::messages::{DetectionDecoder, MessageType};
use nodes::Heard;
use nodes::convert::ToRos;
use nodes::diagnostics::Tally;
use nodes::link::{Item, Outbox};
use nodes::sensing::{Feed, Sensor};
use nodes::setup::Served;
use r2r::electroloc_msgs::msg::Sighting;

pub struct Sightings {
    explorer: String,
    topic: String,
    decoder: DetectionDecoder,
    unused_decoder: DetectionDecoder,
    next_rank: Option<u64>,
}

impl Sightings {
    /// `None` for an explorer without a detector.
    pub fn new(mission: &Mission, explorer: usize, served: &Served) -> Option<Self> {
        let topic = served.source_topic(&mission.explorers[explorer].detections.as_ref()?.topic);
        let decoder = DetectionDecoder::new(mission, explorer);
        let explorer = mission.model.explorers[explorer].name.clone();
        Some(Self { explorer, topic, unused_decoder: decoder.clone(), decoder, next_rank: None })
    }
}

impl Sensor for Sightings {
    /// A sensor that sees nothing may say nothing, but the diagnostics cannot tell that from a dead one.
    fn feeds(&self) -> Vec<Feed> {
        vec![Feed::new(
            format!("{} detections", self.explorer),
            self.topic.clone(),
            MessageType::DETECTIONS,
        )]
    }

    fn take(&mut self, _: usize, heard: Heard, tallies: &mut [Tally], outbox: &mut Outbox) {
        let before = self.decoder.counts();
        let outcome = self.decoder.push(heard.kind, &heard.bytes, heard.receipt.now);
        for detection in tallies[0].decoded(before, outcome, self.decoder.counts()) {
            // Counting from the first stamp, in nanoseconds, leaves a hole after a restart of this
            // node: the detections that it missed must not make the others look consecutive.
            let rank = self.next_rank.unwrap_or(detection.stamp.0.max(0) as u64);
            self.next_rank = Some(rank + 1);
            let sighting = Detection { rank: Some(rank), ..detection }.to_ros();
            outbox.push(Item::Sighting(Sighting { explorer: self.explorer.clone(), ..sighting }));
        }
    }

    fn restart(&mut self) {
        (self.decoder, self.next_rank) = (self.unused_decoder.clone(), None);
    }
}
