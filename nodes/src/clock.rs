//! ROS time, and the count of its backward jumps.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use estimator::Stamp;
use r2r::rosgraph_msgs::msg::Clock as Tick;

use crate::convert::ToEngine;

/// Simulated time must fall back by this many seconds to begin a new lap.
pub const JUMP: f64 = 0.5;

/// The clock at one instant.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reading {
    /// Zero until the first /clock message.
    pub now: Stamp,
    /// How often it has jumped back, as it does in a looping bag.
    pub lap: u32,
}

/// System time, or the newest /clock message. Clones share their state.
#[derive(Clone)]
pub struct Clock(Option<Arc<Mutex<Reading>>>);

impl Clock {
    pub(crate) fn new(simulated: bool) -> Self {
        Self(simulated.then(Arc::default))
    }

    pub(crate) fn set(&self, tick: &Tick) {
        let Some(shared) = &self.0 else { return };
        let mut reading = shared.lock().unwrap_or_else(PoisonError::into_inner);
        let now = tick.clock.to_engine();
        reading.lap += u32::from(now < reading.now.plus(-JUMP));
        reading.now = now;
    }

    /// Whether it follows /clock.
    pub fn is_simulated(&self) -> bool {
        self.0.is_some()
    }

    /// The time and the lap.
    pub fn read(&self) -> Reading {
        match &self.0 {
            Some(shared) => *shared.lock().unwrap_or_else(PoisonError::into_inner),
            None => Reading { now: system_time(), lap: 0 },
        }
    }
}

/// The machine's own time.
pub fn system_time() -> Stamp {
    Stamp(SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos() as i64)
}

/// Limits how often something is done, in wall time.
pub struct Every {
    period: Duration,
    next: Instant,
}

impl Every {
    /// Due at once, then at most once in so many seconds.
    pub fn seconds(period: f64) -> Self {
        Self { period: Duration::from_secs_f64(period.min(1e9)), next: Instant::now() }
    }

    /// Whether it is due; if so, the next period starts.
    pub fn due(&mut self) -> bool {
        let now = Instant::now();
        let due = now >= self.next;
        if due {
            self.next = now + self.period;
        }
        due
    }

    /// When it is next due.
    pub fn deadline(&self) -> Instant {
        self.next
    }
}

/// Limits how often something is done, by the stamps.
pub(crate) struct Spacing {
    period: f64,
    last: Option<Stamp>,
}

impl Spacing {
    /// A stamp that is early by no more than this share of the period is due too.
    const JITTER: f64 = 0.05;

    pub fn seconds(period: f64) -> Self {
        Self { period, last: None }
    }

    pub fn due(&mut self, stamp: Stamp) -> bool {
        let due =
            self.last.is_none_or(|last| stamp >= last.plus(self.period * (1.0 - Self::JITTER)));
        if due {
            self.last = Some(stamp);
        }
        due
    }

    pub fn restart(&mut self) {
        self.last = None;
    }
}
