//! What a sensing node asks of each of its sensors.

use r2r::electroloc_msgs::msg::Enclosures;

use super::Topics;
use crate::Heard;
use crate::diagnostics::Tally;
use crate::link::Outbox;

/// One topic of a sensor.
pub struct Feed {
    /// For the diagnostics: `eel1 odometry`.
    pub name: String,
    /// Relative or absolute, before remapping.
    pub topic: String,
    /// The message types that it may carry.
    pub kinds: Vec<&'static str>,
    /// Whether silence is worth a warning.
    pub steady: bool,
}

/// A stage of the estimator with the decoders of its topics. Each call gets one tally per feed.
pub trait Sensor {
    /// Its topics.
    fn feeds(&self) -> Vec<Feed>;
    /// Takes a message of one feed.
    fn take(&mut self, feed: usize, heard: Heard, tallies: &mut [Tally], outbox: &mut Outbox);
    /// Lets out what has waited long enough, or all that waits if this is the `last` call.
    fn release(&mut self, _last: bool, _tallies: &mut [Tally], _outbox: &mut Outbox) {}
    /// How many messages it has taken without passing on what they give.
    fn holding(&self) -> u64 {
        0
    }
    /// The feed whose first message gets an explorer's start box.
    fn starting_feed(&self) -> Option<usize> {
        None
    }
    /// The explorer whose newest sets it wants from the solver.
    fn explorer(&self) -> Option<&str> {
        None
    }
    /// Takes such a set.
    fn take_set(&mut self, _set: &Enclosures) {}
    /// Forgets every message.
    fn restart(&mut self);
    /// The stream of the mission that its first feeds are of. The node hands it the static
    /// transforms, and shows what its decoder finds.
    fn topics(&mut self) -> Option<&mut Topics> {
        None
    }
}
