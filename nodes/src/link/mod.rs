//! The link from the sensing nodes to the solver, made for networks that lose packets and vanish.
//!
//! A sensing node packs measurements into numbered batches, small enough for one network packet,
//! and keeps each until the solver has written it to its journal. The solver answers with what it
//! holds, and what is missing is sent again (selective repeat). Batches are handed on in order, so
//! a loss delays the enclosures and does not widen them.
//!
//! `Measurements` has fields for the first kinds of measurement. Any other travels as its journal
//! record, in a `Records` that wraps the batch, so a new kind needs no new message.

mod inbox;
mod outbox;

pub use inbox::{Arrival, Delivery, Inbox};
pub use outbox::{Item, Outbox};

/// Where batches go, relative to the solver's namespace.
pub const MEASUREMENTS: &str = "measurements";
/// Where a batch goes instead if it holds a measurement for which `Measurements` has no field.
pub const RECORDS: &str = "records";
/// Where the measured motions go, which are sent once and not waited for.
pub const RECKONINGS: &str = "reckonings";
/// Where the solver answers.
pub const RECEIPTS: &str = "receipts";
/// Where each odometry node tells the map publisher of its point estimates.
pub const ESTIMATES: &str = "estimates";
/// Where the solver's updates go. A late subscriber gets the newest.
pub const ENCLOSURES: &str = "enclosures";
/// Where they go too, with the recent ones kept for a subscriber that needs every row.
pub const ENCLOSURE_LOG: &str = "enclosure_log";
/// The most batches under way at once: the bits of a receipt's mask.
const WINDOW: usize = 64;

/// Where the solver keeps one explorer's newest set.
pub fn newest_enclosure(explorer: &str) -> String {
    format!("{}/newest_enclosure", crate::names::token(explorer))
}

#[cfg(test)]
mod tests;
