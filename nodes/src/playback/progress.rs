//! How many of a player's messages the solver has accounted for.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use r2r::electroloc_msgs::msg::Receipts;

/// Messages are lost when the solver keeps answering for this long without having used any more.
const STALL: Duration = Duration::from_secs(15);
/// Or when it does not answer at all for this long.
const OUTAGE: Duration = Duration::from_secs(120);

#[derive(Default)]
pub struct Progress {
    pub sent: u64,
    solved: HashMap<u64, u64>,
    /// What the nodes had solved before this player began.
    earlier: u64,
    /// Since when there has been no news, and the first and the last answer since then.
    waiting: Option<Instant>,
    answers: Option<(Instant, Instant)>,
}

impl Progress {
    pub fn note(&mut self, receipts: &Receipts) {
        let now = Instant::now();
        for receipt in &receipts.receipts {
            let solved = self.solved.entry(receipt.session).or_default();
            if receipt.solved > *solved {
                *solved = receipt.solved;
                self.expect_news();
            }
            self.answers = Some((self.answers.map_or(now, |(first, _)| first), now));
        }
    }

    /// Whether the solver has answered for some sensing node.
    pub fn is_linked(&self) -> bool {
        !self.solved.is_empty()
    }

    pub fn begin(&mut self) {
        self.earlier = self.solved.values().sum();
    }

    pub fn outstanding(&self) -> u64 {
        (self.sent + self.earlier).saturating_sub(self.solved.values().sum())
    }

    pub fn expect_news(&mut self) {
        (self.waiting, self.answers) = (Some(Instant::now()), None);
    }

    pub fn has_stalled(&self) -> bool {
        self.answers.is_some_and(|(first, last)| last - first > STALL)
            || self.waiting.is_some_and(|since| since.elapsed() > OUTAGE)
    }
}
