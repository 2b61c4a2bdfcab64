//! How a command ends, and the exit status of each way.

use std::fmt::Display;

/// What every command returns.
pub type Outcome = Result<(), Failure>;

/// A message for the user, with an exit status.
#[derive(Debug)]
pub struct Failure {
    pub status: u8,
    pub message: String,
}

impl Failure {
    /// Status 1: the input was fine, and something else went wrong, such as a full disk.
    pub fn other(message: impl Display) -> Self {
        Self { status: 1, message: message.to_string() }
    }

    /// Status 2: bad input or usage.
    pub fn bad_input(message: impl Display) -> Self {
        Self { status: 2, message: message.to_string() }
    }

    /// Status 3: the measurements contradict their bounds; results were written.
    pub fn contradiction(message: impl Display) -> Self {
        Self { status: 3, message: message.to_string() }
    }
}
