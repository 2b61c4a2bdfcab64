//! How far behind the solver is, and the effort that it can therefore afford.

use std::time::{Duration, Instant};

use estimator::Effort;
use nodes::diagnostics::{Level, Status};

/// Overload stays in the diagnostics for this long.
const RECENT: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Load {
    updates: u64,
    hurried: u64,
    /// Measurements that were left to the journal.
    pub shed: u64,
    last_hurried: Option<Instant>,
    longest_wait: Duration,
}

impl Load {
    pub fn effort(&mut self, wait: Duration, max_delay: Duration) -> Effort {
        self.updates += 1;
        self.longest_wait = self.longest_wait.max(wait);
        if wait <= max_delay {
            return Effort::Full;
        }
        self.hurried += 1;
        self.last_hurried = Some(Instant::now());
        Effort::Minimal
    }

    pub fn status(&mut self) -> Status {
        let overloaded = self.last_hurried.is_some_and(|last| last.elapsed() < RECENT);
        let message =
            "overloaded: live sets are wider than they could be; saved results are not affected";
        Status::new("load")
            .with("updates", self.updates)
            .with("hurried_updates", self.hurried)
            .with("left_to_journal", self.shed)
            .with("longest_wait", std::mem::take(&mut self.longest_wait).as_secs_f32())
            .raise(Level::Warn, overloaded.then(|| message.to_owned()))
    }
}
